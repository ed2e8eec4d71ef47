using HighPerfPrefix.Automata;
using HighPerfPrefix.Engines;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Text;

namespace HighPerfPrefix.Queries;

/// <summary>
/// Matches a glob or a regular expression. If every match ends alike and the index has its keys reversed too, it can also test just the
/// keys with that end.
/// </summary>
/// <remarks>
/// What that costs is known, since the reversed keys count them. What the walk costs is not: <c>usr/bin/*sh</c> ends almost at once,
/// and <c>**sh</c> reads every key. So the walk goes first, and gives way once it has cost as much. That is at most twice the cheaper way.
/// </remarks>
internal sealed class EndingMatcher<TAutomaton, TState>(TAutomaton automaton, Lazy<byte[]> reversedEnd) : Matcher
    where TAutomaton : struct, IByteAutomaton<TState>
{
    /// <summary>Spelling a key, testing it and finding its rank cost about so many units of a walk's work.</summary>
    private const int WorkPerKey = 4;

    /// <summary>The ranks that are found backward must be sorted, and this bounds their memory.</summary>
    private const int MaxCandidates = 1 << 21;

    private const int KeysPerRead = 256;
    private const int StackRanks = 128;

    public override long Count(TrieWalker walker)
    {
        Unsafe.SkipInit(out WalkSlice<TState> slice);
        (long keys, long? next) = (0, walker.StartRank);
        for (long allowed = WorkAllowed(walker); next is not null && allowed > 0; allowed -= slice.Work)
        {
            next = walker.Fill([], automaton, next.Value, ref slice, allowed);
            keys += slice.KeyCount;
        }

        if (next is not null)
        {
            var ranks = new Scratch<long>(stackalloc long[StackRanks]);
            FindByEnd(walker, next.Value, ref ranks);
            IndexFormatException.ThrowIf(ranks.Length > walker.Engine.KeyCount - next.Value);
            keys += ranks.Length;
            ranks.Dispose();
        }

        return keys;
    }

    public override IEnumerable<MatchRun> List(TrieWalker walker)
    {
        WalkSlice<TState> slice = default;
        long? next = walker.StartRank;
        for (long allowed = WorkAllowed(walker); next is not null && allowed > 0; allowed -= slice.Work)
        {
            next = walker.Fill([], automaton, next.Value, ref slice, allowed);
            for (int i = 0; i < slice.Hits.Length; i++)
            {
                yield return new MatchRun(slice.Hits[i].Ranks, Typos: 0);
            }
        }

        foreach (long rank in next is null ? [] : SortedRanksByEnd(walker, next.Value))
        {
            yield return new MatchRun(new RankRange(rank, rank + 1), Typos: 0);
        }
    }

    private long WorkAllowed(TrieWalker walker)
    {
        if (walker.Reversed is [] || reversedEnd.Value is [])
        {
            return long.MaxValue;
        }

        // With no candidates, no slice runs that would check this.
        walker.CancellationToken.ThrowIfCancellationRequested();
        using ReadScope scope = walker.Owner.BeginRead();
        long candidates = 0;
        foreach (ReversedKeys reversed in walker.Reversed)
        {
            candidates += reversed.Engine.Count(reversedEnd.Value, reversed.Keys);
        }

        return candidates > MaxCandidates ? long.MaxValue : WorkPerKey * candidates;
    }

    private long[] SortedRanksByEnd(TrieWalker walker, long from)
    {
        var ranks = new Scratch<long>(stackalloc long[StackRanks]);
        FindByEnd(walker, from, ref ranks);
        long[] sorted = ranks.Written.ToArray();
        ranks.Dispose();
        Array.Sort(sorted);
        return sorted;
    }

    private void FindByEnd(TrieWalker walker, long from, ref Scratch<long> ranks)
    {
        var key = new Scratch<byte>(stackalloc byte[Utf8Text.StackBytes]);
        foreach (ReversedKeys reversed in walker.Reversed)
        {
            for (RankRange left = CandidatesIn(reversed, walker); !left.IsEmpty;)
            {
                Checkpoint.Pass(walker.CancellationToken);
                using ReadScope scope = walker.Owner.BeginRead();
                for (long end = Math.Min(left.Start + KeysPerRead, left.End); left.Start < end; left = left with { Start = left.Start + 1 })
                {
                    if (Matches(reversed.Restore(left.Start, ref key)) && walker.RankOfKey(key.Written) is long rank && rank >= from)
                    {
                        ranks.Add(rank);
                    }
                }
            }
        }

        key.Dispose();
        using Scratch<Hit<TState>> added = walker.FindAdded<TAutomaton, TState>(automaton, from);
        foreach (Hit<TState> hit in added.Written)
        {
            ranks.Add(hit.Ranks.Start);
        }
    }

    private RankRange CandidatesIn(ReversedKeys reversed, TrieWalker walker)
    {
        using ReadScope scope = walker.Owner.BeginRead();
        return reversed.Engine.Locate(reversedEnd.Value, reversed.Keys);
    }

    private bool Matches(ReadOnlySpan<byte> key)
    {
        TState state = automaton.Start;
        foreach (byte value in key)
        {
            Fate fate = automaton.Step(state, value, out TState after);
            if (fate != Fate.Undecided)
            {
                return fate == Fate.AllMatch;
            }

            state = after;
        }

        return automaton.IsMatch(state);
    }
}
