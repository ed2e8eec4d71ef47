using HighPerfPrefix.Automata;

namespace HighPerfPrefix.Queries;

/// <summary>Neighbouring keys that match, and how many typos each is from the text, if there is one.</summary>
internal readonly record struct MatchRun(RankRange Ranks, int Typos);

/// <summary>A pattern that is ready for one index, with the types of its automaton hidden.</summary>
internal abstract class Matcher
{
    public static Matcher OfBytes<TAutomaton, TState>(TAutomaton automaton)
        where TAutomaton : struct, IByteAutomaton<TState> => new Typed<TAutomaton, TState>(automaton, _ => 0);

    public static Matcher OfCharacters<TAutomaton, TState>(TAutomaton automaton, Func<TState, int> typosOf)
        where TAutomaton : struct, ICharacterAutomaton<TState>
    {
        var bytes = new Utf8Automaton<TAutomaton, TState>(automaton);
        return new Typed<Utf8Automaton<TAutomaton, TState>, Utf8State<TState>>(bytes, state => typosOf(bytes.AtEnd(state)));
    }

    public abstract long Count(TrieWalker walker);

    /// <summary>The runs of a page, in the order of listing. A descending one finds all runs first.</summary>
    public IEnumerable<MatchRun> List(TrieWalker walker, SearchOptions options)
    {
        foreach (MatchRun run in options.Limit == 0 ? [] : options.Descending ? List(walker).Reverse() : List(walker))
        {
            RankRange page = options.Page(run.Ranks);
            if (!page.IsEmpty)
            {
                yield return run with { Ranks = page };
            }

            options = options with { Offset = Math.Max(options.Offset - run.Ranks.Count, 0), Limit = options.Limit - page.Count };
            if (options.Limit == 0)
            {
                break;
            }
        }
    }

    /// <summary>All runs, in order.</summary>
    public abstract IEnumerable<MatchRun> List(TrieWalker walker);

    private sealed class Typed<TAutomaton, TState>(TAutomaton automaton, Func<TState, int> typosOf) : Matcher
        where TAutomaton : struct, IByteAutomaton<TState>
    {
        public override long Count(TrieWalker walker) => walker.Count<TAutomaton, TState>(automaton);

        public override IEnumerable<MatchRun> List(TrieWalker walker) =>
            walker.List<TAutomaton, TState>([], automaton).Select(hit => new MatchRun(hit.Ranks, typosOf(hit.State)));
    }
}
