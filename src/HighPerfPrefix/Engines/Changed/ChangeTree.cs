using HighPerfPrefix.Bits;

namespace HighPerfPrefix.Engines.Changed;

/// <summary>A place between two changes, either of which may not exist, and the sum of all before it.</summary>
internal readonly record struct Gap(Difference Before, Change Previous, Change Next)
{
    /// <summary>The rank of the first key after the previous change.</summary>
    public long FirstRank => Previous.Exists ? Previous.BaseRankAfter + Before.Keys : 0;

    /// <summary>The number of keys before the next change, or else one above any.</summary>
    public long EndRank => Next.Exists ? Next.BaseRank + Before.Keys : long.MaxValue;
}

/// <summary>Neighbouring keys that are as in the base, or one key that is not.</summary>
/// <param name="Ranks">Theirs now. The last stretch has no end.</param>
/// <param name="BaseStart">The keys of the base before them.</param>
/// <param name="Before">The sum of the changes before them.</param>
/// <param name="Change">The one key's, if it is such a stretch.</param>
internal readonly record struct Stretch(RankRange Ranks, long BaseStart, Difference Before, Change Change)
{
    public long InBase(long rank) => BaseStart + (rank - Ranks.Start);
}

/// <summary>
/// The latest change of each key, in order, as a B+ tree whose entries carry sums. A count or a rank is the base's plus such a sum.
/// It never changes: a commit makes another, which shares all but the paths to its keys. It takes about 60 bytes for a change.
/// </summary>
/// <remarks>Nothing is ever taken out, since a key that is added and removed again just sums to zero, until the next checkpoint.</remarks>
/// <param name="root">Its top.</param>
/// <param name="loggedCount">The changes that it was made from, with those that later ones replaced.</param>
/// <param name="marks">Where in the base they fall.</param>
internal sealed class ChangeTree(ChangeNode root, long loggedCount, ChangeMarks marks)
{
    private interface IGoal
    {
        /// <summary>The entries of a node that start before the place.</summary>
        int CountBefore(ChangeNode node, Difference before, ReadOnlySpan<byte> text);
    }

    public static ChangeTree Empty { get; } = new(ChangeNode.Empty, loggedCount: 0, marks: default);

    public ChangeNode Root => root;

    public long LoggedCount => loggedCount;

    public ChangeMarks Marks => marks;

    public Difference Total => root.Before[^1];

    /// <summary>The keys that the changes below a position add.</summary>
    public long KeysBefore(long position) => KeysBefore(root, position, text: default, pastPrefix: false);

    /// <summary>
    /// Turns a prefix's ranks in the base into its ranks now, or with no need for those into any range of the right size. Both ends go down
    /// together until a change lies between them, and most ranges have none.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RankRange Shift(RankRange inBase, ReadOnlySpan<byte> prefix, bool needsRanks)
    {
        for ((ChangeNode node, long keys) = (root, 0); ;)
        {
            int count = node.CountBelow(2 * inBase.Start);
            if (node.Positions[count] <= 2 * inBase.End)
            {
                // Only new keys just outside the range may or may not have the prefix.
                return new RankRange(
                    inBase.Start + keys + KeysBefore(node, 2 * inBase.Start, prefix, pastPrefix: false),
                    inBase.End + keys + KeysBefore(node, 2 * inBase.End, prefix, pastPrefix: true));
            }

            if (count == 0 || node.IsLeaf)
            {
                keys += needsRanks ? node.Before[count].Keys : 0;
                return new RankRange(inBase.Start + keys, inBase.End + keys);
            }

            (keys, node) = (needsRanks ? keys + node.Before[count - 1].Keys : 0, node.Entries[count - 1].Below!);
        }
    }

    /// <summary>The place of a text at a position, and its own change if it has one.</summary>
    public (Difference Before, Change Own) Find(long position, ReadOnlySpan<byte> text) =>
        Find(new AtPosition(position), text) is var (before, _, next) && next.Exists && next.Position == position
            && (next.IsInBase || next.Key.SequenceEqual(text)) ? (before, next) : (before, default);

    public Gap GapAt(ReadOnlySpan<byte> text, bool pastPrefix) => Find(new AtText(pastPrefix), text);

    /// <summary>The place after so many changes.</summary>
    public Gap GapAt(long number) => Find(new AtNumber(number), text: default);

    /// <summary>The stretch that holds a rank, which may be the one after the last key.</summary>
    public Stretch StretchAt(long rank)
    {
        Gap gap = Find(new PastRank(rank), text: default);
        return rank < gap.FirstRank
            ? new Stretch(new RankRange(rank, rank + 1), gap.Previous.BaseRank, gap.Before - gap.Previous.Difference, gap.Previous)
            : new Stretch(new RankRange(gap.FirstRank, gap.EndRank), gap.FirstRank - gap.Before.Keys, gap.Before, default);
    }

    /// <summary>The keys of the base that lie among some keys, with those that were removed or changed there.</summary>
    public RankRange InBase(RankRange ranks) => new(StretchAt(ranks.Start).InBase(ranks.Start), StretchAt(ranks.End).InBase(ranks.End));

    /// <summary>Every change, in order.</summary>
    public IEnumerable<Change> All() => Under(root);

    private static long KeysBefore(ChangeNode node, long position, ReadOnlySpan<byte> text, bool pastPrefix)
    {
        for (long keys = 0; ;)
        {
            int count = node.CountBefore(position, text, pastPrefix);
            if (count == 0 || node.IsLeaf)
            {
                return keys + node.Before[count].Keys;
            }

            (keys, node) = (keys + node.Before[count - 1].Keys, node.Entries[count - 1].Below!);
        }
    }

    private static IEnumerable<Change> Under(ChangeNode node) => node.Entries.SelectMany(entry => entry.Below is null ? [entry.First] : Under(entry.Below));

    private Gap Find<TGoal>(TGoal goal, ReadOnlySpan<byte> text)
        where TGoal : struct, IGoal
    {
        (Difference before, Change next) = (default, default);
        for (ChangeNode node = root; ;)
        {
            int count = goal.CountBefore(node, before, text);
            next = count < node.Entries.Length ? node.Entries[count].First : next;
            if (count == 0 || node.Entries[count - 1].Below is not ChangeNode child)
            {
                return new Gap(before + node.Before[count], count == 0 ? default : node.Entries[count - 1].First, next);
            }

            (before, node) = (before + node.Before[count - 1], child);
        }
    }

    private readonly struct AtPosition(long position) : IGoal
    {
        public int CountBefore(ChangeNode node, Difference before, ReadOnlySpan<byte> text) => node.CountBefore(position, text, pastPrefix: false);
    }

    private readonly struct AtText(bool pastPrefix) : IGoal
    {
        public int CountBefore(ChangeNode node, Difference before, ReadOnlySpan<byte> text) => node.CountBefore(0, node.Entries.Length, text, pastPrefix);
    }

    private readonly struct AtNumber(long number) : IGoal
    {
        public int CountBefore(ChangeNode node, Difference before, ReadOnlySpan<byte> text)
        {
            int count = 0;
            while (count < node.Entries.Length && before.Changes + node.Before[count].Changes < number)
            {
                count++;
            }

            return count;
        }
    }

    /// <summary>After every change that has no more keys before it.</summary>
    private readonly struct PastRank(long rank) : IGoal
    {
        public int CountBefore(ChangeNode node, Difference before, ReadOnlySpan<byte> text)
        {
            int count = 0;
            for (int left = node.Entries.Length + 1; left > 1; left -= left >> 1)
            {
                count += (left >> 1) & -Branchless.Bit(node.RankOf(count + (left >> 1) - 1, before.Keys) <= rank);
            }

            return count;
        }
    }
}
