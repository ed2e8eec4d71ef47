using HighPerfPrefix.Bits;

namespace HighPerfPrefix.Engines.Paper;

/// <summary>The paper's range search on a binary trie: two weak searches, and two key reads beyond the keys that it finds.</summary>
internal static class RangeScan
{
    public interface IKeys
    {
        BitString Read(long rank);
    }

    /// <summary>The keys from one string to another, both included, or [0, 0). It stops after <paramref name="limit"/> of them.</summary>
    public static RankRange Between<TKeys>(PaperEngine engine, TKeys keys, BitString from, BitString to, long limit)
        where TKeys : IKeys
    {
        if (from.CompareTo(to) > 0)
        {
            return default;
        }

        // Let p be the common prefix. If it is all of the lower end, as when the ends are equal, the keys are the first under p.
        long shared = from.CommonPrefixLength(to);
        if (shared == from.Length)
        {
            return FirstUnder(engine, keys, from, to, limit);
        }

        // Otherwise they are the last under p0 and the first under p1.
        RankRange left = LastUnder(engine, keys, from.Prefix(shared + 1), from, limit);
        RankRange right = FirstUnder(engine, keys, to.Prefix(shared + 1), to, limit - left.Count);
        return left.IsEmpty ? right : left with { End = Math.Max(left.End, right.End) };
    }

    // If no key starts with the prefix, its weak range is arbitrary, so each key is checked against it.
    private static RankRange FirstUnder<TKeys>(PaperEngine engine, TKeys keys, BitString prefix, BitString to, long limit)
        where TKeys : IKeys
    {
        (long start, long weakEnd) = engine.LocateWeak(prefix);
        long end = start;
        while (end < weakEnd && end - start < limit && keys.Read(end) is var key && key.StartsWith(prefix) && key.CompareTo(to) <= 0)
        {
            end++;
        }

        return start < end ? new RankRange(start, end) : default;
    }

    private static RankRange LastUnder<TKeys>(PaperEngine engine, TKeys keys, BitString prefix, BitString from, long limit)
        where TKeys : IKeys
    {
        (long weakStart, long end) = engine.LocateWeak(prefix);
        long start = end;
        while (start > weakStart && end - start < limit && keys.Read(start - 1) is var key && key.StartsWith(prefix) && key.CompareTo(from) >= 0)
        {
            start--;
        }

        return start < end ? new RankRange(start, end) : default;
    }
}
