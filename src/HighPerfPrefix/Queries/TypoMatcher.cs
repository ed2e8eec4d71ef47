using HighPerfPrefix.Automata;
using HighPerfPrefix.Engines;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Text;
using ForwardTypos = HighPerfPrefix.Automata.Utf8Automaton<HighPerfPrefix.Automata.TypoAutomaton, HighPerfPrefix.Automata.TypoRow>;

namespace HighPerfPrefix.Queries;

/// <summary>
/// Finds the keys within some typos of a text, from both ends where the index has its keys reversed too (Mihov and Schulz).
/// </summary>
/// <remarks>
/// One walk spends its typos on the first letters, where the trie is widest. But a match has at most half of them in the first half of
/// the text, or else fewer than that in the second. So one walk goes forward with the first half held to that, and one backward
/// with the second. The forward limit reaches one place further, which leaves a swap across the middle free in one of the two.
/// </remarks>
internal sealed class TypoMatcher(int[] text, int typos) : Matcher
{
    private const int TypoBits = 2;
    private const int StackMatches = 128;

    private Matcher? _oneWay;
    private Halves? _halves;

    private Matcher OneWay => _oneWay ??= OneWalk(new TypoAutomaton(text, typos));

    public override long Count(TrieWalker walker)
    {
        if (!GainsFromBothEnds(walker))
        {
            return OneWay.Count(walker);
        }

        var matches = new Scratch<long>(stackalloc long[StackMatches]);
        FindFromBothEnds(walker, ref matches);
        matches.Dispose();
        return matches.Length;
    }

    public override IEnumerable<MatchRun> List(TrieWalker walker) => GainsFromBothEnds(walker) ? ListFromBothEnds(walker) : OneWay.List(walker);

    private static Matcher OneWalk(TypoAutomaton automaton) => OfCharacters(automaton, (TypoRow row) => automaton.TyposOf(row));

    /// <summary>A match as one number, so that sorting puts a key's fewest typos first.</summary>
    private static void Add(long rank, int typos, ref Scratch<long> matches) => matches.Add((rank << TypoBits) | (uint)typos);

    /// <summary>Sorts the matches, and keeps the best of each key.</summary>
    private static void Settle(ref Scratch<long> matches)
    {
        Span<long> all = matches.Written;
        all.Sort();
        int kept = 0;
        foreach (long match in all)
        {
            if (kept == 0 || all[kept - 1] >> TypoBits != match >> TypoBits)
            {
                all[kept++] = match;
            }
        }

        matches.Length = kept;
    }

    private static void WalkForward(TrieWalker walker, in TypoAutomaton automaton, ref Scratch<long> matches)
    {
        var bytes = new ForwardTypos(automaton);
        Unsafe.SkipInit(out WalkSlice<Utf8State<TypoRow>> slice);
        for (long? next = walker.StartRank; next is not null;)
        {
            next = walker.Fill([], bytes, next.Value, ref slice);
            foreach (ref readonly Hit<Utf8State<TypoRow>> hit in slice.Hits)
            {
                Add(hit.Ranks.Start, automaton.TyposOf(bytes.AtEnd(hit.State)), ref matches);
            }
        }
    }

    private static void WalkBackward(TrieWalker walker, ReversedKeys reversed, in BackwardTypos automaton, ref Scratch<long> matches)
    {
        TrieWalker backward = walker with { Engine = reversed.Engine, Keys = reversed.Keys, StartRank = 0, Progress = null };
        var key = new Scratch<byte>(stackalloc byte[Utf8Text.StackBytes]);
        Unsafe.SkipInit(out WalkSlice<BackwardRow> slice);
        for (long? next = 0; next is not null;)
        {
            next = backward.Fill([], automaton, next.Value, ref slice);
            using ReadScope scope = walker.Owner.BeginRead();
            foreach (ref readonly Hit<BackwardRow> hit in slice.Hits)
            {
                if (walker.RankOfKey(reversed.Restore(hit.Ranks.Start, ref key)) is long rank && rank >= walker.StartRank)
                {
                    Add(rank, automaton.TyposOf(hit.State), ref matches);
                }
            }
        }

        key.Dispose();
    }

    private static void WalkAdded(TrieWalker walker, in TypoAutomaton automaton, ref Scratch<long> matches)
    {
        var bytes = new ForwardTypos(automaton);
        using Scratch<Hit<Utf8State<TypoRow>>> added = walker.FindAdded<ForwardTypos, Utf8State<TypoRow>>(bytes, walker.StartRank);
        foreach (Hit<Utf8State<TypoRow>> hit in added.Written)
        {
            Add(hit.Ranks.Start, automaton.TyposOf(bytes.AtEnd(hit.State)), ref matches);
        }
    }

    // The halves of a text that is hardly longer than its typos hold nothing back.
    private bool GainsFromBothEnds(TrieWalker walker) => walker.Reversed is not [] && typos > 0 && text.Length > typos;

    private MatchRun[] ListFromBothEnds(TrieWalker walker)
    {
        var matches = new Scratch<long>(stackalloc long[StackMatches]);
        FindFromBothEnds(walker, ref matches);
        var runs = new MatchRun[matches.Length];
        for (int i = 0; i < runs.Length; i++)
        {
            long rank = matches.Written[i] >> TypoBits;
            runs[i] = new MatchRun(new RankRange(rank, rank + 1), (int)(matches.Written[i] - (rank << TypoBits)));
        }

        matches.Dispose();
        return runs;
    }

    private void FindFromBothEnds(TrieWalker walker, ref Scratch<long> matches)
    {
        Halves halves = _halves ??= new Halves(text, typos);
        WalkForward(walker, halves.Forward, ref matches);
        foreach (ReversedKeys reversed in walker.Reversed)
        {
            WalkBackward(walker, reversed, halves.Backward, ref matches);
        }

        if (walker.Changed is not null)
        {
            WalkAdded(walker, new TypoAutomaton(text, typos), ref matches);
        }

        Settle(ref matches);
    }

    private sealed class Halves
    {
        public Halves(int[] text, int typos)
        {
            (int half, int early) = ((text.Length + 1) / 2, typos / 2);
            int[] reversed = [.. text];
            Array.Reverse(reversed);
            Forward = new TypoAutomaton(text, typos, head: new TypoHead(half + 1, early));
            Backward = new BackwardTypos(new TypoAutomaton(reversed, typos, head: new TypoHead(text.Length - half, typos - early - 1)));
        }

        public TypoAutomaton Forward { get; }

        public BackwardTypos Backward { get; }
    }
}
