using HighPerfPrefix.Automata;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Automaton;

/// <summary>A state whose arcs are being walked.</summary>
internal struct OpenState<TState>
{
    /// <summary>The state of the automaton that is stepped, on arriving here.</summary>
    public TState Stepped;

    /// <summary>The arc that led here, and the last slot on the way.</summary>
    public Arc Arc;
    public ulong Slot;

    /// <summary>The rank of the first key through its arcs, once that has been needed.</summary>
    public long FirstRank;

    /// <summary>The smallest byte that is still to be tried.</summary>
    public int From;

    /// <summary>How far its list of bytes has been followed, or -1.</summary>
    public int Listed;
}

/// <summary>
/// Steps an automaton over the arcs of a <see cref="DoubleArray{TWord}"/>, depth first. Where the automaton names the few bytes
/// that it can take, their slots are tried directly, and otherwise the state's list is followed. Most paths lead to no match, so
/// ranks are added up only for one that does, and now and then to report progress. That spares half the cache misses.
/// </summary>
internal ref struct ArcWalk<TWord, TAutomaton, TState>(DoubleArray<TWord> array, TAutomaton automaton, RankRange whole, Span<OpenState<TState>> room)
    where TWord : unmanaged
    where TAutomaton : struct, IByteAutomaton<TState>
{
    /// <summary>So many arcs are one unit of a slice's work. A power of two.</summary>
    private const int ArcsPerReport = 32;

    private Scratch<OpenState<TState>> _path = new(room);

    // How many states of the path have their first rank.
    private int _ranked;
    private ulong _reported;
    private bool _isResuming;

    /// <summary>Judges the keys through an arc. The prefix may have covered some bytes of a label after it.</summary>
    public bool Run(ulong slot, Arc arc, int covered, ref WalkSlice<TState> slice)
    {
        _isResuming = slice.Next > whole.Start;
        bool goesOn = whole.End <= Math.Max(slice.Next, whole.Start) || Enter(slot, arc, covered, automaton.Start, ref slice);
        for (int taken = 0; goesOn && _path.Length > 0;)
        {
            ref OpenState<TState> open = ref _path.Written[^1];
            int value = NextByte(ref open);
            if (value > byte.MaxValue)
            {
                _ranked = Math.Min(_ranked, --_path.Length);
                continue;
            }

            slot = open.Arc.Target ^ (uint)value;
            Fate fate = automaton.Step(open.Stepped, (byte)value, out TState after);
            if (fate != Fate.Dead)
            {
                goesOn = (++taken % ArcsPerReport != 0 || Report(slot, ref slice))
                    && (fate == Fate.AllMatch ? TakeAll(slot, after, ref slice) : Enter(slot, array.ArcAt(slot), covered: 0, after, ref slice));
            }
        }

        return goesOn;
    }

    public readonly void Dispose() => _path.Dispose();

    /// <summary>The next byte of a state that the automaton may take, or one above 255.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int NextByte(ref OpenState<TState> open)
    {
        for (int from = open.From; from <= byte.MaxValue;)
        {
            int wanted = automaton.NextByte(open.Stepped, from);
            if (wanted == from)
            {
                for (wanted = open.Listed < 0 ? array.FirstByteAfter(open.Slot) : open.Listed; wanted < from;)
                {
                    wanted = array.NextByte(open.Arc.Target, wanted);
                }

                (open.Listed, open.From) = (wanted, wanted + 1);
                return wanted;
            }

            from = wanted + 1;
            if (wanted > byte.MaxValue || array.ArcAt(open.Arc.Target ^ (uint)wanted).Byte == wanted)
            {
                open.From = from;
                return wanted;
            }
        }

        return int.MaxValue;
    }

    /// <summary>Goes on after an arc: along any labels, past the key that ends there, and into the next state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Enter(ulong slot, Arc arc, int covered, TState stepped, ref WalkSlice<TState> slice)
    {
        if (array.IsLabel(arc.Target))
        {
            if ((_isResuming || slice.IsSpent) && !ReportBeforeLabels(slot, ref slice))
            {
                return false;
            }

            (Fate fate, arc, stepped) = StepLabels(arc, covered, stepped, ref slice);
            if (fate != Fate.Undecided)
            {
                return fate == Fate.Dead || TakeAll(slot, stepped, ref slice);
            }
        }

        if (automaton.IsMatch(stepped) && arc.EndsKey && !TakeFirst(slot, stepped, ref slice))
        {
            return false;
        }

        if (arc.Target != Arc.Leaf)
        {
            _path.Add(new OpenState<TState> { Stepped = stepped, Arc = arc, Slot = slot, Listed = -1 });
            if (_isResuming)
            {
                Resume(slice.Next);
            }
        }

        return true;
    }

    /// <summary>Moves the deepest state on to the arc of the key at which the last slice ended.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Resume(long next)
    {
        ref OpenState<TState> open = ref _path.Written[^1];
        long judged = next - FirstRankOfDeepest();
        _isResuming = judged > 0;
        open.From = open.Listed = array.ByteOfRank(open.Arc.Target, array.FirstByteAfter(open.Slot), judged);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool TakeFirst(ulong slot, TState stepped, ref WalkSlice<TState> slice)
    {
        long start = RanksThrough(slot).Start;
        return slice.Take(start, start + 1, stepped);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool TakeAll(ulong slot, TState stepped, ref WalkSlice<TState> slice)
    {
        RankRange ranks = RanksThrough(slot);
        return slice.Take(ranks.Start, ranks.End, stepped);
    }

    /// <summary>
    /// Tells the slice that the keys before an arc have been judged. Each report must be at a later key than the last, or deeper in
    /// the same. So even a forged file, in which many paths lead to one state, costs only a few paths for each key that it claims.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool Report(ulong slot, ref WalkSlice<TState> slice)
    {
        long start = RanksThrough(slot).Start;
        ulong place = ((ulong)start * KeyLimit.MaxBytes) + (uint)_path.Length;
        IndexFormatException.ThrowIf(place <= _reported || _path.Length > array.LongestPath);
        _reported = place;
        return slice.Pass(start);
    }

    /// <summary>A few long labels are a slice's work, long before the next report is due. Returns false if the slice ends here.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool ReportBeforeLabels(ulong slot, ref WalkSlice<TState> slice)
    {
        long start = RanksThrough(slot).Start;
        _isResuming &= start < slice.Next;
        return slice.Pass(start);
    }

    /// <summary>The keys through an arc of the deepest state, or before there is one, through the arc that the walk starts with.</summary>
    private RankRange RanksThrough(ulong slot)
    {
        if (_path.Length == 0)
        {
            return whole;
        }

        long start = FirstRankOfDeepest() + array.KeysBefore(slot), count = array.KeysThrough(slot);
        IndexFormatException.ThrowIf(count == 0 || count > whole.End - start);
        return new RankRange(start, start + count);
    }

    private long FirstRankOfDeepest()
    {
        Span<OpenState<TState>> path = _path.Written;
        for (; _ranked < path.Length; _ranked++)
        {
            ref OpenState<TState> open = ref path[_ranked];
            open.FirstRank = open.Arc.EndedKeys + (_ranked == 0 ? whole.Start : path[_ranked - 1].FirstRank + array.KeysBefore(open.Slot));
            IndexFormatException.ThrowIf(open.FirstRank > whole.End);
        }

        return path[^1].FirstRank;
    }

    /// <summary>The way back to where the last slice ended is free, or a long label would leave room for one key in each.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly (Fate Fate, Arc Last, TState Stepped) StepLabels(Arc arc, int covered, TState stepped, ref WalkSlice<TState> slice)
    {
        for (int length = 0; array.IsLabel(arc.Target); covered = 0)
        {
            Label label = array.LabelAt(arc.Target);
            IndexFormatException.ThrowIf((length += label.Text.Length) > array.LongestPath);
            slice.Charge(_isResuming ? 0 : label.Text.Length);
            foreach (byte value in label.Text[covered..])
            {
                Fate fate = automaton.Step(stepped, value, out TState after);
                stepped = after;
                if (fate != Fate.Undecided)
                {
                    return (fate, arc, stepped);
                }
            }

            arc = label.Last;
        }

        return (Fate.Undecided, arc, stepped);
    }
}
