using HighPerfPrefix.Bits;

namespace HighPerfPrefix.Functions.Monotone;

/// <summary>What the paper's builders read: distinct bit strings in lexicographic order. Any thread may read them.</summary>
internal abstract class SortedStrings
{
    public abstract long Count { get; }

    public abstract BitString this[long rank] { get; }

    /// <summary>A view of <paramref name="count"/> of the strings, given the rank of each. The ranks must increase.</summary>
    public SortedStrings Subset(long count, Func<long, long> rankOf) => new View(this, count, rankOf);

    /// <summary>The average length in bits, rounded up.</summary>
    public long AverageLength()
    {
        long total = 0;
        for (long rank = 0; rank < Count; rank++)
        {
            total += this[rank].Length;
        }

        return Count == 0 ? 0 : (total + Count - 1) / Count;
    }

    private sealed class View(SortedStrings all, long count, Func<long, long> rankOf) : SortedStrings
    {
        public override long Count => count;

        public override BitString this[long rank] => all[rankOf(rank)];
    }
}
