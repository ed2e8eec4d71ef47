using HighPerfPrefix.Automata;
using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Engines.Changed;

/// <summary>One slice of a walk over a base and its changes. Each is walked in its own way, and the one that is behind goes on.</summary>
/// <remarks>
/// A hit is one key, or keys that share the prefix which decided. So it stands for all keys between its first and its last, wherever
/// they came from. Hits of the two walks may then overlap, and the slice takes only what is new.
/// </remarks>
internal readonly ref struct ChangedWalk<TAutomaton, TState>(ChangedEngine engine, ReadOnlySpan<byte> prefix, TAutomaton automaton)
    where TAutomaton : struct, IByteAutomaton<TState>
{
    /// <summary>What a side has done beyond the slice's end is lost, so it starts with little and doubles that.</summary>
    private const long FirstWork = 256;

    private readonly ReadOnlySpan<byte> _prefix = prefix;

    public bool Run(ref WalkSlice<TState> slice)
    {
        Stretch start = engine.Changes.StretchAt(slice.Next);
        Unsafe.SkipInit(out Side old);
        Unsafe.SkipInit(out Side changed);
        Begin(ref old, isBase: true, start.InBase(slice.Next));
        Begin(ref changed, isBase: false, start.Before.Changes);
        while (true)
        {
            ref Side side = ref old.Head.Start <= changed.Head.Start ? ref old : ref changed;
            if (side.Taken < side.Slice.Hits.Length)
            {
                TState state = side.Slice.Hits[side.Taken++].State;
                if (!side.Head.IsEmpty && !slice.Take(side.Head.Start, side.Head.End, state))
                {
                    return false;
                }
            }
            else if (side.IsOver || !slice.Pass(side.Head.Start))
            {
                return side.IsOver;
            }
            else
            {
                GoOn(ref side, ref slice);
            }

            side.Head = HeadOf(ref side);
        }
    }

    private void Begin(ref Side side, bool isBase, long next)
    {
        side.Slice.Begin(next);
        (side.IsBase, side.IsOver, side.Taken, side.Work) = (isBase, false, 0, FirstWork);
        side.Head = HeadOf(ref side);
    }

    private void GoOn(ref Side side, ref WalkSlice<TState> slice)
    {
        (Engine walked, KeyStore keys) = side.IsBase ? (engine.Base.Engine, engine.Base.Keys) : (engine.List, engine.List.Keys);
        side.Slice.BeginWithin(slice, side.Slice.Next, side.Work);
        side.IsOver = side.Slice.Next >= walked.KeyCount || walked.Walk(_prefix, automaton, keys, ref side.Slice);
        slice.Absorb(side.Slice);
        (side.Taken, side.Work) = (0, Math.Min(2 * side.Work, int.MaxValue));
    }

    /// <summary>The keys of a side's next hit. If it has none, they start at the first that it has not judged.</summary>
    private RankRange HeadOf(ref Side side)
    {
        ChangeTree changes = engine.Changes;
        if (side.Taken < side.Slice.Hits.Length)
        {
            (long first, long end) = side.Slice.Hits[side.Taken].Ranks;
            IndexFormatException.ThrowIf(first >= end || end > (side.IsBase ? engine.Base.Count : engine.List.KeyCount));
            return side.IsBase
                ? new RankRange(first + changes.KeysBefore((2 * first) + 1), end + changes.KeysBefore(2 * end))
                : new RankRange(changes.GapAt(first).EndRank, changes.GapAt(end).FirstRank);
        }

        long next = side.Slice.Next;
        long rank = side.IsOver ? long.MaxValue
            : Math.Min(side.IsBase ? next + changes.KeysBefore((2 * next) + 1) : changes.GapAt(next).EndRank, engine.KeyCount);
        return new RankRange(rank, rank);
    }

    private struct Side
    {
        public WalkSlice<TState> Slice;
        public RankRange Head;
        public long Work;
        public int Taken;
        public bool IsBase;
        public bool IsOver;
    }
}
