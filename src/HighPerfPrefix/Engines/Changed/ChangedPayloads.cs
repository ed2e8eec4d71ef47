using System.Numerics;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Payloads;

namespace HighPerfPrefix.Engines.Changed;

/// <summary>The values of a <see cref="ChangedEngine"/>.</summary>
internal sealed class ChangedValues(FileValues origin, ChangeTree changes) : FileValues(origin.Count + changes.Total.Keys)
{
    public override bool LieInPlace => origin.LieInPlace;

    public override ReadOnlySpan<byte> Read(long rank, Span<byte> scratch) =>
        changes.StretchAt(rank) is var stretch && stretch.Change.Exists ? stretch.Change.Value : origin.Read(stretch.InBase(rank), scratch);
}

/// <summary>Its weights.</summary>
internal sealed class ChangedWeights(WeightStore origin, ChangeTree changes, long count) : FileWeights
{
    private const int StackCandidates = 64;
    private const int Growth = 4;

    public override long Count => count;

    public override long this[long rank] =>
        changes.StretchAt(rank) is var stretch && stretch.Change.Exists ? stretch.Change.Weight : origin[stretch.InBase(rank)];

    public override long TotalBefore(long rank)
    {
        Stretch stretch = changes.StretchAt(rank);
        return origin.Sum(new RankRange(0, stretch.InBase(rank))) + stretch.Before.Weight;
    }

    /// <summary>The changes go first, since the keys that have gained weight often leave the base no chance.</summary>
    public override void Nominate(RankRange ranks, long firstRank, Shortlist best, CancellationToken cancellationToken)
    {
        NominateChanged(changes.Root, keysBefore: 0, ranks, best, cancellationToken);
        NominateUnchanged(changes.InBase(ranks), best, cancellationToken);
    }

    private static WeightedRank Candidate(long rank, long weight) => new(rank << LevelBits, weight);

    /// <summary>It opens the heaviest entry that is left, for as long as that could get on the list.</summary>
    private static void NominateChanged(ChangeNode node, long keysBefore, RankRange ranks, Shortlist best, CancellationToken cancellationToken)
    {
        Checkpoint.Pass(cancellationToken);
        uint left = 0;
        for (int i = 0; i < node.Entries.Length; i++)
        {
            left |= node.RankOf(i, keysBefore) < ranks.End && node.RankOf(i + 1, keysBefore) > ranks.Start ? 1u << i : 0;
        }

        while (left != 0)
        {
            int heaviest = BitOperations.TrailingZeroCount(left);
            for (uint rest = left; rest != 0; rest &= rest - 1)
            {
                int other = BitOperations.TrailingZeroCount(rest);
                heaviest = node.Entries[other].Heaviest > node.Entries[heaviest].Heaviest ? other : heaviest;
            }

            (ChangeEntry entry, long rank) = (node.Entries[heaviest], node.RankOf(heaviest, keysBefore));
            left = best.WouldAdmit(Candidate(rank, entry.Heaviest)) ? left ^ (1u << heaviest) : 0;
            if (entry.Below is null)
            {
                _ = ranks.Contains(rank) && best.TryAdmit(Candidate(rank, entry.Heaviest));
            }
            else if (best.WouldAdmit(Candidate(rank, entry.Heaviest)))
            {
                NominateChanged(entry.Below, keysBefore + node.Before[heaviest].Keys, ranks, best, cancellationToken);
            }
        }
    }

    /// <summary>Some of the base's best have changed, so it asks again for more until one could not get on the list.</summary>
    private void NominateUnchanged(RankRange inBase, Shortlist best, CancellationToken cancellationToken)
    {
        var room = new Scratch<WeightedRank>(stackalloc WeightedRank[StackCandidates]);
        bool goesOn = true;
        for (long seen = 0, asked = best.Length + 1L; goesOn && seen < inBase.Count; asked *= Growth)
        {
            int length = (int)Math.Min(Math.Min(asked, inBase.Count), Array.MaxLength);
            Span<WeightedRank> found = room.Reserve(length)[..length];
            origin.Top(inBase, found, cancellationToken);
            for (; goesOn && seen < length; seen++)
            {
                (long rank, long weight) = found[(int)seen];
                IndexFormatException.ThrowIf(!inBase.Contains(rank));
                (Difference before, Change own) = changes.Find((2 * rank) + 1, text: default);
                WeightedRank candidate = Candidate(rank + before.Keys, weight);
                goesOn = own.Exists ? best.WouldAdmit(candidate) : best.TryAdmit(candidate);
            }
        }

        room.Dispose();
    }
}
