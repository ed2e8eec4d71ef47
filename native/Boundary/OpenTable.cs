using System.Text;

namespace HighPerfPrefix.Native;

/// <summary>What an <c>hpprefix_table</c> leads to: a table, and its columns' names where C can keep pointers to them.</summary>
internal sealed class OpenTable(PrefixTable table) : IDisposable
{
    private readonly byte[][] _names = [.. table.Columns.Select(Pinned)];

    public PrefixTable Table => table;

    public int Column(nuint number) => number < (nuint)_names.Length
        ? (int)number
        : throw new StatusException(Status.OutOfRange, $"There is no column {number}; ask for one below {_names.Length}.");

    public CBytes NameOf(nuint column) => CBytes.InPlace(_names[Column(column)]);

    public void Dispose() => table.Dispose();

    private static byte[] Pinned(string name)
    {
        byte[] bytes = GC.AllocateArray<byte>(Encoding.UTF8.GetByteCount(name), pinned: true);
        Encoding.UTF8.GetBytes(name, bytes);
        return bytes;
    }
}
