using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Format;

/// <summary>Reads what a <see cref="LayoutWriter"/> wrote. Arrays are returned in place.</summary>
internal sealed class LayoutReader(Region section, long position = 0)
{
    /// <summary>The offset of the next read in the section.</summary>
    public long Position { get; private set; } = position;

    public ulong ReadWord()
    {
        ulong word = section.Read<ulong>(Position);
        Position += sizeof(ulong);
        return word;
    }

    /// <summary>Reads a number that must lie between 0 and <paramref name="max"/>.</summary>
    public long ReadCount(long max = long.MaxValue)
    {
        ulong count = ReadWord();
        IndexFormatException.ThrowIf(count > (ulong)max);
        return (long)count;
    }

    public Region ReadArray()
    {
        long length = ReadCount();
        SkipTo(FileHeader.SectionAlignmentBytes);
        Region array = section.Slice(Position, length);
        Position += length;
        SkipTo(sizeof(ulong));
        return array;
    }

    private void SkipTo(int alignment) => Position = (Position + alignment - 1) & -alignment;
}
