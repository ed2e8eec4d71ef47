using System.Numerics;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions.Monotone;
using HighPerfPrefix.Hashing;

namespace HighPerfPrefix.Engines.Paper;

/// <summary>
/// The paper's range location, its Algorithm 2 and Theorem 4. A monotone hash numbers the strings at which nodes begin
/// and end, two or three for each key, and a bit vector counts the keys below each.
/// </summary>
/// <remarks>With symbols wider than a bit, most nodes are leaves. Their ends are left out, since a leaf holds one key.</remarks>
internal sealed class BoundaryRanges(LayoutReader layout, int symbolShift) : NodeRanges
{
    private readonly bool _isBinary = symbolShift == 0;
    private readonly bool _trimsNames = layout.ReadCount(max: 1) != 0;
    private readonly BoundaryRanks _boundaries = new(MonotoneRanks.Read(layout), layout);

    public override long KeyCount => _boundaries.KeyCount;

    public override RankRange Find(in HashedString text, long nameBits)
    {
        if (nameBits == 0)
        {
            return new RankRange(0, KeyCount);
        }

        // The reads for both ends start together.
        BitString name = text.Text.Prefix(nameBits), first = _trimsNames ? name.TrimZeros() : name, successor = name.Successor(_isBinary);
        (ulong firstHash, ulong successorHash) = (text.HashOf(first), text.HashOf(successor));
        _boundaries.Prefetch(firstHash);
        _boundaries.Prefetch(successorHash);

        (long start, bool isMarked) = _boundaries.Find(text, first, firstHash);
        if (isMarked && !_isBinary)
        {
            return new RankRange(start, Math.Min(start + 1, KeyCount));
        }

        long end = successor.IsEmpty ? KeyCount : _boundaries.Find(text, successor, successorHash).KeysBelow;
        return new RankRange(start, Math.Max(start, end));
    }

    /// <summary>First all the starts, and then the ends of the nodes that need one.</summary>
    public override void Find(in HashedBatch texts, scoped ReadOnlySpan<Excerpt> names, scoped Span<RankRange> ranges)
    {
        Span<Excerpt> boundaries = (stackalloc Excerpt[HashedBatch.MaxCount])[..names.Length];
        Span<long> keysBelow = stackalloc long[HashedBatch.MaxCount];
        names.CopyTo(boundaries);
        for (int i = 0; _trimsNames && i < names.Length; i++)
        {
            boundaries[i] = Excerpt.Of(i, texts.BitsOf(names[i]).TrimZeros());
        }

        ulong leaves = _boundaries.Find(texts, boundaries, keysBelow) & (_isBinary ? 0 : ulong.MaxValue), inner = 0;
        for (int i = 0; i < names.Length; i++)
        {
            bool isRoot = names[i].Length == 0;
            ranges[i] = new RankRange(keysBelow[i], Math.Min(keysBelow[i] + 1, KeyCount));
            inner |= (ulong)Branchless.Bit(!isRoot) << i;
            if (isRoot)
            {
                ranges[i] = new RankRange(0, KeyCount);
            }
        }

        int count = 0;
        for (inner &= ~leaves; inner != 0; inner &= inner - 1)
        {
            int i = BitOperations.TrailingZeroCount(inner);
            boundaries[count++] = Excerpt.Of(i, texts.BitsOf(names[i]).Successor(_isBinary));
        }

        _boundaries.Find(texts, boundaries[..count], keysBelow);
        for (int i = 0; i < count; i++)
        {
            ref RankRange range = ref ranges[boundaries[i].Text];
            range = new RankRange(range.Start, Math.Max(range.Start, boundaries[i].Length == 0 ? KeyCount : keysBelow[i]));
        }
    }
}
