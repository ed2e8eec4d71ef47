using HighPerfPrefix.Hashing;

namespace HighPerfPrefix.Engines.Paper;

/// <summary>The layout behind a <see cref="RangeLocator"/>. A string that names no node gets some range within the keys.</summary>
internal abstract class NodeRanges
{
    public abstract long KeyCount { get; }

    /// <summary>The ranks of the keys under the node whose name is the text's first bits.</summary>
    public abstract RankRange Find(in HashedString text, long nameBits);

    /// <summary>The same for a few texts.</summary>
    public abstract void Find(in HashedBatch texts, scoped ReadOnlySpan<Excerpt> names, scoped Span<RankRange> ranges);
}
