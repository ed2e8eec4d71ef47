using HighPerfPrefix.Bits;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Counting;

/// <summary>
/// The levels of a heavy node's heavy children. A level is a count with its low part cut off, and that of
/// every light node is 0. The layout is three bytes of header, each child's first byte, and then bit-packed:
/// each child's level and reach. A child that the table holds has a reach of 0. The extent of any
/// other ends that many bytes after the node's, and nothing under it is heavy.
/// </summary>
internal readonly struct LevelDirectory
{
    public const int HeaderBits = 24;

    private const int LevelWidthShift = 9;
    private const int ReachWidthShift = LevelWidthShift + 6;

    private readonly Region _directories;
    private readonly long _firstBytes;
    private readonly uint _header;

    public LevelDirectory(in Region directories, long offset)
    {
        _directories = directories;
        _header = directories.Read<uint>(offset);
        _firstBytes = offset + (HeaderBits / 8);
    }

    private int ChildCount => (int)_header & 0x1FF;

    private int LevelWidth => (int)(_header >> LevelWidthShift) & 0x3F;

    private int ReachWidth => (int)(_header >> ReachWidthShift) & 0x1F;

    private long FieldsStart => (_firstBytes + ChildCount) * 8;

    public static ulong Header(int childCount, int levelWidth, int reachWidth) =>
        (uint)(childCount | (levelWidth << LevelWidthShift) | (reachWidth << ReachWidthShift));

    /// <summary>The level of a prefix that goes on with <paramref name="rest"/> after the extent and holds no deeper handle.</summary>
    public ulong LevelBelow(ReadOnlySpan<byte> rest)
    {
        int child = _directories.Bytes(_firstBytes, ChildCount).IndexOf(rest[0]);
        if (child < 0)
        {
            return 0;
        }

        long field = FieldsStart + (child * (LevelWidth + ReachWidth));
        ulong reach = PackedBits.Read(_directories, field + LevelWidth, ReachWidth);
        return reach == 0 || (ulong)rest.Length <= reach ? PackedBits.Read(_directories, field, LevelWidth) : 0;
    }
}
