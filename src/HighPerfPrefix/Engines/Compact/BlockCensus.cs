using HighPerfPrefix.Building;
using HighPerfPrefix.Engines.Blocked;
using HighPerfPrefix.Keys;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Compact;

/// <summary>Counts the bytes of all blocks, in a pass that keeps none of them.</summary>
internal sealed class BlockCensus : BlockTrieBuilder
{
    private readonly long[] _counts = new long[256];
    private readonly NativeList<byte> _discarded = new();

    private BlockCensus(PackedKeyStore keys, BuildContext context)
        : base(keys, context)
    {
    }

    public static long[] Take(PackedKeyStore keys, BuildContext context)
    {
        using var census = new BlockCensus(keys, context);
        census.Build();
        return census._counts;
    }

    public override void Dispose()
    {
        _discarded.Dispose();
        base.Dispose();
    }

    protected override void AddHeavyNode(ReadOnlySpan<long> childStarts, long end, int extentLength, int parentExtentLength)
    {
        _discarded.Truncate(0);
        WriteRecord(_discarded, childStarts, end, extentLength);
    }

    protected override void WriteSegment(NativeList<byte> content, RankRange ranks, int extentLength)
    {
        base.WriteSegment(content, ranks, extentLength);
        foreach (byte code in content.AsSpan())
        {
            _counts[code]++;
        }

        content.Truncate(0);
    }
}
