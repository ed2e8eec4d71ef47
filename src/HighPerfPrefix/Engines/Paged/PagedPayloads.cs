using HighPerfPrefix.Memory;
using HighPerfPrefix.Payloads;

namespace HighPerfPrefix.Engines.Paged;

/// <summary>The values that lie in a file's leaves.</summary>
internal sealed class PagedValues(PageTree tree) : FileValues(tree.Root.Ranks.End)
{
    public override bool LieInPlace => false;

    public override ReadOnlySpan<byte> Read(long rank, Span<byte> scratch)
    {
        Page leaf = tree.PageOf(rank);
        return leaf.Values.Spell(leaf.IndexOf(rank), scratch);
    }
}

/// <summary>The weights that lie in a file's leaves. The directory has the total and the largest of each segment.</summary>
internal sealed class PagedWeights(PageTree tree) : FileWeights
{
    private const int StackCandidates = 64;

    public override long Count => tree.Root.Ranks.End;

    public override long this[long rank]
    {
        get
        {
            Page leaf = tree.PageOf(rank);
            return leaf.HeaviestAt(leaf.IndexOf(rank));
        }
    }

    /// <summary>It goes down only until the rank starts a string, as both ends of a heavy node do in the directory.</summary>
    public override long TotalBefore(long rank)
    {
        for (Page page = tree.Root; ;)
        {
            int index = rank == page.Ranks.End ? page.Strings.Count : page.IndexOf(rank);
            if (page.RankAt(index) == rank)
            {
                return page.TotalAt(index);
            }

            page = tree.ChildPage(page, index);
        }
    }

    /// <summary>It always opens the heaviest segment that is left, and so reads no page whose keys all lose.</summary>
    public override void Nominate(RankRange ranks, long firstRank, Shortlist best, CancellationToken cancellationToken)
    {
        var heap = new Scratch<Candidate>(stackalloc Candidate[StackCandidates]);
        Offer(tree.Root.Level, ranks, ref heap);
        for (long step = 0; heap.Length > 0; step++)
        {
            Checkpoint.PassAt(step, cancellationToken);
            (int level, RankRange run, RankRange heaviest, long weight) = TakeBest(ref heap);
            var key = new WeightedRank((firstRank + heaviest.Start) << LevelBits, weight);
            if (level == 0 ? !best.TryAdmit(key) : !best.WouldAdmit(key))
            {
                break;
            }

            Offer(level, run with { End = heaviest.Start }, ref heap);
            Offer(level, run with { Start = heaviest.End }, ref heap);
            if (level > 0)
            {
                Checkpoint.Pass(cancellationToken);
                Offer(level - 1, heaviest, ref heap);
            }
        }

        heap.Dispose();
    }

    private static Candidate TakeBest(ref Scratch<Candidate> heap)
    {
        (Candidate best, Candidate last) = (heap.Written[0], heap.Written[^1]);
        Span<Candidate> rest = heap.Written[..--heap.Length];
        for (int slot = 0, child = 1; slot < rest.Length; slot = child, child = (2 * slot) + 1)
        {
            child += child + 1 < rest.Length && rest[child + 1].Beats(rest[child]) ? 1 : 0;
            bool sinks = child < rest.Length && rest[child].Beats(last);
            rest[slot] = sinks ? rest[child] : last;
            child = sinks ? child : rest.Length;
        }

        return best;
    }

    /// <summary>Adds a run of keys that lie under one page of a level, with its heaviest string.</summary>
    private void Offer(int level, RankRange run, ref Scratch<Candidate> heap)
    {
        if (run.IsEmpty)
        {
            return;
        }

        Page page = tree.PageOf(run.Start, level);
        IndexFormatException.ThrowIf(run.End > page.Ranks.End);
        (int best, long weight) = (0, -1);
        for (int index = page.IndexOf(run.Start), last = page.IndexOf(run.End - 1); index <= last; index++)
        {
            (best, weight) = page.HeaviestAt(index) > weight ? (index, page.HeaviestAt(index)) : (best, weight);
        }

        heap.Add(new Candidate(level, run, new RankRange(Math.Max(page.RankAt(best), run.Start), Math.Min(page.RankAt(best + 1), run.End)), weight));
        Span<Candidate> all = heap.Written;
        for (int slot = all.Length - 1; slot > 0 && all[slot].Beats(all[(slot - 1) / 2]); slot = (slot - 1) / 2)
        {
            (all[slot], all[(slot - 1) / 2]) = (all[(slot - 1) / 2], all[slot]);
        }
    }

    /// <summary>It names its page by level and rank, so that a long search keeps no page from being dropped.</summary>
    private readonly record struct Candidate(int Level, RankRange Run, RankRange Heaviest, long Weight)
    {
        public bool Beats(in Candidate other) => Weight != other.Weight ? Weight > other.Weight : Heaviest.Start < other.Heaviest.Start;
    }
}
