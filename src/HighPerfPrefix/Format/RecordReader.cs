using System.Runtime.InteropServices;

namespace HighPerfPrefix.Format;

/// <summary>Reads the fields of a commit, which lie end to end with no padding. A field that leaves the commit is damage.</summary>
internal struct RecordReader(ArraySegment<byte> content)
{
    public ArraySegment<byte> Rest { readonly get; private set; } = content;

    public T Read<T>()
        where T : unmanaged => MemoryMarshal.Read<T>(Take(Unsafe.SizeOf<T>()));

    /// <summary>Bytes that follow their number.</summary>
    public ArraySegment<byte> ReadBytes(int most = int.MaxValue)
    {
        int length = Read<int>();
        IndexFormatException.ThrowIf(length > most);
        return Take(length);
    }

    private ArraySegment<byte> Take(int length)
    {
        IndexFormatException.ThrowIf((uint)length > (uint)Rest.Count);
        (ArraySegment<byte> taken, Rest) = (Rest[..length], Rest[length..]);
        return taken;
    }
}

/// <summary>Writes what a <see cref="RecordReader"/> reads.</summary>
internal static class RecordWriter
{
    public static void Write<T>(this List<byte> record, T value)
        where T : unmanaged => record.AddRange(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));

    public static void WriteBytes(this List<byte> record, ReadOnlySpan<byte> bytes)
    {
        record.Write(bytes.Length);
        record.AddRange(bytes);
    }
}
