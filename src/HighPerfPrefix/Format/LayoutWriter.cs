using System.Runtime.InteropServices;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Format;

/// <summary>
/// Lays out a section as a run of words and arrays, which <see cref="LayoutReader"/> takes back in the same order.
/// A structure nests in another by writing to the same writer.
/// </summary>
internal sealed class LayoutWriter : IDisposable
{
    private readonly NativeList<byte> _bytes = new();

    public Region Region => _bytes.Region;

    public void WriteWord(ulong value) => _bytes.AddRange(MemoryMarshal.AsBytes(new ReadOnlySpan<ulong>(in value)));

    public void WriteCount(long value) => WriteWord((ulong)value);

    /// <summary>Writes the length in bytes, zeros up to a cache line, the content, and zeros up to a word.</summary>
    public void WriteArray(Region content)
    {
        WriteCount(content.Length);
        PadTo(FileHeader.SectionAlignmentBytes);
        _bytes.Reserve(_bytes.Count + content.Length + sizeof(ulong));
        foreach (Region chunk in content.Chunks())
        {
            _bytes.AddRange(chunk.AsSpan());
        }

        PadTo(sizeof(ulong));
    }

    public unsafe void WriteArray(ReadOnlySpan<byte> content)
    {
        fixed (byte* start = content)
        {
            WriteArray(new Region(start, content.Length));
        }
    }

    /// <summary>Takes back all that was written from an offset on.</summary>
    public void Truncate(long length) => _bytes.Truncate(length);

    public void Clear() => _bytes.Truncate(0);

    public void Dispose() => _bytes.Dispose();

    private void PadTo(int alignment) => _bytes.Resize((_bytes.Count + alignment - 1) & -alignment);
}
