using HighPerfPrefix.Automata;

namespace HighPerfPrefix.Engines.Paged;

/// <summary>
/// Steps an automaton over the pages that hold a range of keys. An entry tells how all the keys of its segment start, so a segment
/// that cannot match, or must, is passed over and its page is not read.
/// </summary>
internal readonly struct PageWalk<TAutomaton, TState>(PageTree tree, TAutomaton automaton, int prefixLength, RankRange whole)
    where TAutomaton : struct, IByteAutomaton<TState>
{
    private const int StackBytes = 256;

    /// <inheritdoc cref="Engine.Walk"/>
    public bool Run(ref WalkSlice<TState> slice) => Walk(tree.Root, whole, ref slice);

    private bool Walk(Page page, RankRange ranks, ref WalkSlice<TState> slice)
    {
        if (Math.Max(ranks.Start, slice.Next) >= ranks.End)
        {
            return true;
        }

        Unsafe.SkipInit(out Few<TState> states);
        var stepper = new StringStepper<TAutomaton, TState>(page, automaton, prefixLength, states, stackalloc byte[StackBytes]);
        (int first, int end) = (page.IndexOf(Math.Max(ranks.Start, slice.Next)), page.IndexOf(ranks.End - 1) + 1);
        bool goesOn = page.IsLeaf ? WalkKeys(page, first, end, ref stepper, ref slice) : WalkEntries(page, first, end, ranks, ref stepper, ref slice);
        stepper.Dispose();
        return goesOn;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool WalkKeys(Page leaf, int index, int end, scoped ref StringStepper<TAutomaton, TState> stepper, ref WalkSlice<TState> slice)
    {
        ref readonly FrontCodedList keys = ref leaf.Strings;
        var filter = new KeyFilter(automaton.EndingOf(automaton.Start), stepper.Spell(index));
        for (int next; index < end; index = next)
        {
            if (!filter.MayMatch(keys.SharedOf(index), keys.SuffixOf(index)))
            {
                stepper.PassOver(index);
                next = index + 1;
                continue;
            }

            (Fate fate, int depth) = stepper.Step(index, keys.LengthOf(index));
            ref readonly TState state = ref stepper.State;
            next = fate == Fate.Undecided ? index + 1 : keys.EndOfRun(index, depth, end);
            slice.Charge(depth);
            bool isMatch = fate == Fate.Undecided ? automaton.IsMatch(state) : fate == Fate.AllMatch;
            if (!(isMatch ? slice.Take(leaf.RankAt(index), leaf.RankAt(next), state) : slice.Pass(leaf.RankAt(next))))
            {
                return false;
            }
        }

        return slice.Pass(leaf.RankAt(end));
    }

    private bool WalkEntries(
        Page page, int entry, int end, RankRange ranks, scoped ref StringStepper<TAutomaton, TState> stepper, ref WalkSlice<TState> slice)
    {
        for (int next; entry < end; entry = next)
        {
            (Fate fate, next) = Judge(page, entry, end, ref stepper, out TState state);
            var part = new RankRange(Math.Max(page.RankAt(entry), ranks.Start), Math.Min(page.RankAt(next), ranks.End));
            if (!(fate == Fate.Dead ? slice.Pass(part.End) : fate == Fate.AllMatch ? slice.Take(part.Start, part.End, state)
                : Enter(page, entry, part, ref slice)))
            {
                return false;
            }
        }

        return true;
    }

    private bool Enter(Page page, int entry, RankRange ranks, ref WalkSlice<TState> slice)
    {
        if (tree.CachedChild(page, entry) is Page cached)
        {
            return Walk(cached, ranks, ref slice);
        }

        // The matches so far are read before another page can push theirs out of the cache.
        if (!slice.Hits.IsEmpty)
        {
            return false;
        }

        if (page.Level == 1 && tree.IsMissing(page, entry))
        {
            ReadAhead(page, entry, new ReadAheadWindow(tree, ranks.Start, travelled: slice.Miss(ranks.Start)));
        }

        slice.Charge(PageFormat.DefaultPage);
        return Walk(tree.ChildPage(page, entry), ranks, ref slice);
    }

    /// <summary>Judges the next entries early, to learn which of their pages will be needed.</summary>
    private void ReadAhead(Page page, int entry, ReadAheadWindow window)
    {
        Unsafe.SkipInit(out Few<TState> states);
        var stepper = new StringStepper<TAutomaton, TState>(page, automaton, prefixLength, states, stackalloc byte[StackBytes]);
        for (int end = page.IndexOf(Math.Min(whole.End, page.Ranks.End) - 1) + 1, next; entry < end && window.Reaches(page, entry); entry = next)
        {
            (Fate fate, next) = Judge(page, entry, end, ref stepper, out _);
            if (fate == Fate.Undecided)
            {
                window.Add(page, entry);
            }
        }

        stepper.Dispose();
        window.Start();
    }

    /// <summary>What becomes of an entry's keys, and the first entry that this does not hold for.</summary>
    /// <remarks>Its keys start with all but its last byte, and go on with one from that up to the next entry's.</remarks>
    private (Fate Fate, int Next) Judge(Page page, int entry, int end, scoped ref StringStepper<TAutomaton, TState> stepper, out TState state)
    {
        ref readonly FrontCodedList entries = ref page.Strings;
        int known = entries.LengthOf(entry) - 1;
        (Fate fate, int depth) = stepper.Step(entry, Math.Max(known, 0));
        state = stepper.State;
        if (fate != Fate.Undecided)
        {
            return (fate, entries.EndOfRun(entry, depth, end));
        }

        if (known < prefixLength || entries.SuffixOf(entry) is not [.., byte lowest])
        {
            return (Fate.Undecided, entry + 1);
        }

        int shared = entry + 1 < entries.Count ? entries.SharedOf(entry + 1) : -1;
        int highest = shared > known ? lowest : shared == known && entries.SuffixOf(entry + 1) is [byte following, ..] ? following - 1 : byte.MaxValue;
        return (automaton.NextByte(state, lowest) <= highest ? Fate.Undecided : Fate.Dead, entry + 1);
    }
}
