using System.Runtime.InteropServices;
using HighPerfPrefix.Automata;
using HighPerfPrefix.Engines;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Queries;

namespace HighPerfPrefix.Suggestions;

/// <summary>An entry that a query matches, and how well.</summary>
internal readonly record struct Candidate(long Entry, long Standing, int Typos, MatchPlace Place);

/// <summary>
/// Finds the best entries for one query. The order of results is a list of tiers: no typo at the start, no typo at a later word,
/// one typo at the start, and so on. Each tier is a few runs of slots, from which the ranking takes the best. A tier is searched
/// only if those before it have too few, so most keystrokes never pay for typos.
/// </summary>
internal readonly struct SuggestionSearch(TrieWalker walker, Ranking ranking, long wanted)
{
    private const int StackResults = 32;

    private readonly List<Candidate> _found = new((int)Math.Min(wanted, StackResults));

    public List<Candidate> Run(scoped ReadOnlySpan<FoldedCharacter> query, int mostTypos)
    {
        // With as many typos as characters, the query matches the start of every entry.
        for (int typos = 0; typos <= Math.Min(mostTypos, query.Length); typos++)
        {
            foreach (MatchPlace place in ranking.HasLaterWords ? [MatchPlace.Start, MatchPlace.LaterWord] : (ReadOnlySpan<MatchPlace>)[MatchPlace.Start])
            {
                if (_found.Count == wanted)
                {
                    return _found;
                }

                TakeBest(typos == 0 || typos == query.Length ? [SlotsUnder(place, query[typos..])] : SlotsNear(place, query, typos), typos, place);
            }
        }

        return _found;
    }

    public static TypoAutomaton AutomatonOf(ReadOnlySpan<FoldedCharacter> query, int typos, bool matchesPrefixes)
    {
        Span<int> characters = stackalloc int[query.Length];
        for (int i = 0; i < query.Length; i++)
        {
            characters[i] = query[i].Value;
        }

        return new TypoAutomaton(characters, typos, matchesPrefixes);
    }

    private RankRange SlotsUnder(MatchPlace place, scoped ReadOnlySpan<FoldedCharacter> query)
    {
        var prefix = new Scratch<byte>(stackalloc byte[1 + (4 * FoldedText.MaxMatched)]);
        FoldedText.Encode(place, query, ref prefix);
        return ranking.SlotsOf(walker.Engine.Locate(prefix.Written, walker.Keys));
    }

    private ReadOnlySpan<RankRange> SlotsNear(MatchPlace place, scoped ReadOnlySpan<FoldedCharacter> query, int typos)
    {
        List<RankRange> runs = [];
        var automaton = new Utf8Automaton<TypoAutomaton, TypoRow>(AutomatonOf(query, typos, matchesPrefixes: true));
        foreach (Hit<Utf8State<TypoRow>> hit in walker.List<Utf8Automaton<TypoAutomaton, TypoRow>, Utf8State<TypoRow>>([(byte)place], automaton))
        {
            if (runs is [.., RankRange last] && last.End == hit.Ranks.Start)
            {
                runs[^1] = last with { End = hit.Ranks.End };
            }
            else
            {
                runs.Add(hit.Ranks);
            }
        }

        return CollectionsMarshal.AsSpan(runs.ConvertAll(ranking.SlotsOf));
    }

    /// <summary>
    /// A tier also holds entries of the tiers before it, and one entry may match at several of its words. The first kind is
    /// allowed for, since all of those have been found. For the second it asks again, for more.
    /// </summary>
    private void TakeBest(scoped ReadOnlySpan<RankRange> runs, int typos, MatchPlace place)
    {
        long slots = 0;
        foreach (RankRange run in runs)
        {
            slots += run.Count;
        }

        HashSet<long>? seen = slots > 0 && (_found.Count > 0 || place == MatchPlace.LaterWord) ? StandingsFound() : null;
        Span<WeightedRank> room = stackalloc WeightedRank[StackResults];
        for (long taken = 0, asked = wanted; taken < slots && _found.Count < wanted; asked *= 2)
        {
            int count = (int)Math.Min(Math.Min(asked, slots), Array.MaxLength);
            IndexFormatException.ThrowIf(count == taken);
            Span<WeightedRank> best = count <= room.Length ? room[..count] : new WeightedRank[count];
            ranking.FindBest(runs, best, walker.CancellationToken);
            for (; taken < count && _found.Count < wanted; taken++)
            {
                Checkpoint.PassAt(taken, walker.CancellationToken);
                (long entry, long standing) = ranking.Identify(best[(int)taken]);
                if (seen?.Add(standing) != false)
                {
                    _found.Add(new Candidate(entry, standing, typos, place));
                }
            }
        }
    }

    private HashSet<long> StandingsFound()
    {
        HashSet<long> standings = new(_found.Count);
        for (int i = 0; i < _found.Count; i++)
        {
            Checkpoint.PassAt(i, walker.CancellationToken);
            standings.Add(_found[i].Standing);
        }

        return standings;
    }
}
