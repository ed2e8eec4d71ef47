using System.Diagnostics.CodeAnalysis;

namespace HighPerfPrefix.Engines;

/// <summary>Keys that an automaton matches, and the state in which it said so.</summary>
internal readonly record struct Hit<TState>(RankRange Ranks, TState State);

/// <summary>
/// A walk of the trie goes in slices. Each ends when its room for hits is full or it has done a millisecond's work or so, and
/// the next starts again from the root with the first rank that is left. So a walk can be paged and cancelled, and
/// holds no page or node in between.
/// </summary>
internal struct WalkSlice<TState>
{
    private const int Budget = 1 << 13;
    private const int LogBytesPerUnit = 6;

    private Few<Hit<TState>> _room;
    private long _next;
    private long _firstMiss;
    private int _count;
    private int _allowed;

    /// <summary>The rank in the whole of the first key of the shard that is being walked. The walk's own ranks count from there.</summary>
    public long Origin { get; set; }

    /// <summary>The first key that has not been judged.</summary>
    public readonly long Next => _next - Origin;

    [UnscopedRef]
    public readonly ReadOnlySpan<Hit<TState>> Hits => ((ReadOnlySpan<Hit<TState>>)_room)[.._count];

    /// <summary>What it has done so far, in units of a node, a block or a key that was judged.</summary>
    public int Work { get; private set; }

    /// <summary>Whether it will end at the next progress.</summary>
    public readonly bool IsSpent => Work >= _allowed;

    public readonly long KeyCount
    {
        get
        {
            long keys = 0;
            foreach (ref readonly Hit<TState> hit in Hits)
            {
                keys += hit.Ranks.Count;
            }

            return keys;
        }
    }

    /// <summary>Empties the slice, to go on from a rank. It need not have been initialized.</summary>
    public void Begin(long next, long mostWork = Budget) => (_next, _count, _allowed, Work, Origin) = (next, 0, (int)Math.Min(mostWork, Budget), 0, 0);

    /// <summary>Empties the slice, for a walk whose hits go into another.</summary>
    public void BeginWithin(in WalkSlice<TState> outer, long next, long mostWork)
    {
        Begin(next, mostWork);
        _firstMiss = outer._firstMiss;
    }

    /// <summary>Counts what such a slice has done as its own.</summary>
    public void Absorb(in WalkSlice<TState> inner) => (Work, _firstMiss) = (Math.Min(Work + inner.Work, Budget), inner._firstMiss);

    /// <summary>Forgets any earlier walk, before the first slice of another.</summary>
    public void BeginWalk() => _firstMiss = long.MaxValue;

    /// <summary>Notes that a key is not in memory, and returns how far the walk has come since the first such key.</summary>
    public long Miss(long rank) => Origin + rank - (_firstMiss = Math.Min(_firstMiss, Origin + rank));

    /// <summary>Records the keys of a range, unless an earlier slice did. Returns false if this slice is over.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Take(long start, long end, in TState state)
    {
        if (end > Next)
        {
            _room[_count++] = new Hit<TState>(new RankRange(Math.Max(Origin + start, _next), Origin + end), state);
        }

        return Pass(end) && _count < Few<TState>.Length;
    }

    /// <summary>Counts the bytes of a long key or label, so that few of them make a slice. It still ends only at progress.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Charge(int bytes) => Work = Math.Min(Work + (bytes >> LogBytesPerUnit), Budget);

    /// <summary>Notes that the keys before a rank have been judged. Only progress can end a slice, so every slice makes some.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Pass(long end)
    {
        if (end <= Next)
        {
            return true;
        }

        _next = Origin + end;
        return ++Work < _allowed;
    }
}

/// <summary>Stack room for a few items of any type.</summary>
[InlineArray(Length)]
internal struct Few<T>
{
    public const int Length = 64;

    private T _first;
}
