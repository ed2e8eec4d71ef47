using HighPerfPrefix.Memory;
using HighPerfPrefix.Payloads;
using HighPerfPrefix.Text;

namespace HighPerfPrefix.Queries;

/// <summary>Finds the keys that are closest to a text. Each further typo costs ten times as much, so it is tried only if too few keys have less.</summary>
internal readonly struct SpellingCorrector(TrieWalker walker, WeightStore? weights)
{
    public List<CloseKey> Closest(byte[] text, int count, int mostTypos)
    {
        List<CloseKey> closest = [];
        if (count > 0 && RankOf(text) is long exact)
        {
            closest.Add(Describe(exact, typos: 0));
        }

        int[] characters = Characters.Decode(text);
        for (int typos = 1; typos <= mostTypos && closest.Count < count; typos++)
        {
            foreach (WeightedRank key in BestWith(characters, typos, count - closest.Count))
            {
                closest.Add(Describe(key.Rank, typos));
            }
        }

        return closest;
    }

    /// <summary>The heaviest keys with exactly so many typos. With no weights those are the first, and a single walk ends there.</summary>
    private List<WeightedRank> BestWith(int[] text, int typos, int count)
    {
        List<WeightedRank> keys = [];
        foreach (MatchRun run in new TypoMatcher(text, typos).List(walker))
        {
            if (run.Typos == typos)
            {
                keys.Add(new WeightedRank(run.Ranks.Start, WeightOf(run.Ranks.Start) ?? 0));
            }

            if (weights is null && keys.Count == count)
            {
                return keys;
            }
        }

        keys.Sort(static (one, other) => one.Weight != other.Weight ? other.Weight.CompareTo(one.Weight) : one.Rank.CompareTo(other.Rank));
        return keys.Count > count ? keys.GetRange(0, count) : keys;
    }

    private long? RankOf(byte[] text)
    {
        walker.CancellationToken.ThrowIfCancellationRequested();
        using ReadScope scope = walker.Owner.BeginRead();
        return walker.Engine.Find(text, walker.Keys);
    }

    private long? WeightOf(long rank)
    {
        using ReadScope scope = walker.Owner.BeginRead();
        return weights?[rank];
    }

    private CloseKey Describe(long rank, int typos)
    {
        Checkpoint.Pass(walker.CancellationToken);
        using ReadScope scope = walker.Owner.BeginRead();
        return new CloseKey(walker.Keys.Read(rank, stackalloc byte[Utf8Text.StackBytes]).ToArray(), rank, typos, weights?[rank]);
    }
}
