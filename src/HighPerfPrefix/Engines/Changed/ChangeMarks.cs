using System.Numerics;

namespace HighPerfPrefix.Engines.Changed;

/// <summary>
/// A bit for every few keys of a base, which is set once a change falls among them. Most counts are of a few keys, and with their bits
/// clear they need not wait for the tree. A bit too many does no harm, so all snapshots of a base share one array and none copies it.
/// </summary>
internal readonly struct ChangeMarks
{
    private const int LeastShift = 2;

    /// <summary>So many bits stay in the processor's cache.</summary>
    private const int MostBitsShift = 21;

    private readonly ulong[]? _words;
    private readonly int _shift;

    public ChangeMarks(long baseCount)
    {
        _shift = Math.Max(LeastShift, BitOperations.Log2((ulong)baseCount) + 1 - MostBitsShift);
        _words = new ulong[(baseCount >> _shift >> 6) + 1];
    }

    public bool Exist => _words is not null;

    /// <summary>Readers of other snapshots may be adding their own commits.</summary>
    public void Add(long baseRank) => Interlocked.Or(ref _words![baseRank >> _shift >> 6], 1UL << (int)(baseRank >> _shift));

    /// <summary>Whether it is sure that no change lies in a range of the base, or next to it. Only a range within one word is looked at.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool RuleOut(RankRange inBase)
    {
        (long first, long last) = (inBase.Start >> _shift, inBase.End >> _shift);
        return first >> 6 == last >> 6 && (_words![first >> 6] >> (int)first << (int)(63 - last + first)) == 0;
    }
}
