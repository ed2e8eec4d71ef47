using System.Runtime.InteropServices;

namespace HighPerfPrefix.Suggestions;

/// <summary>The slots of some keys, from the best standing down, in batches.</summary>
internal ref struct BestSlots
{
    /// <summary>Finding a slot through the tree costs about as much as reading and sorting so many.</summary>
    private const int ReadsPerFind = 8;

    /// <summary>A sort cannot be cancelled.</summary>
    private const int MaxSorted = 1 << 20;

    private const int StackSlots = 64;

    private readonly Ranking _ranking;
    private readonly RankRange[] _runs;
    private readonly bool _areInOrder;
    private readonly long _count;
    private readonly CancellationToken _cancellationToken;
    private readonly Span<Slot> _room;
    private long _taken;

    public BestSlots(Ranking ranking, KeySet keys, Span<Slot> room, CancellationToken cancellationToken)
    {
        (_ranking, _runs, _cancellationToken) = (ranking, new RankRange[keys.Runs.Length], cancellationToken);
        _room = room;
        _areInOrder = keys.Runs is [{ Count: 1 }];
        for (int i = 0; i < _runs.Length; i++)
        {
            _count += (_runs[i] = ranking.SlotsOf(keys.Runs[i])).Count;
        }
    }

    /// <summary>The next batch, or none at the end. It has the best so many that are left, if it can, and may have more or fewer.</summary>
    public ReadOnlySpan<Slot> Next(long asked)
    {
        ReadOnlySpan<Slot> batch = _taken == _count ? []
            : _areInOrder ? ReadOn(asked)
            : _count <= Math.Min(ReadsPerFind * (_taken + asked), MaxSorted) ? SortAll()[(int)_taken..]
            : FindBest((int)Math.Min(Math.Min(_taken + asked, _count), Array.MaxLength))[(int)_taken..];
        _taken += batch.Length;
        return batch;
    }

    /// <summary>The slots of one key are in the order of their standings already.</summary>
    private readonly Span<Slot> ReadOn(long asked)
    {
        Checkpoint.Pass(_cancellationToken);
        Span<Slot> batch = _room[..(int)Math.Min(Math.Min(asked, _room.Length), _count - _taken)];
        _ranking.Read(_runs[0].Start + _taken, batch);
        return batch;
    }

    private readonly Span<Slot> SortAll()
    {
        Span<Slot> all = RoomFor((int)_count), rest = all;
        foreach (RankRange run in _runs)
        {
            Checkpoint.PassAt(rest.Length, _cancellationToken);
            _ranking.Read(run.Start, rest[..(int)run.Count]);
            rest = rest[(int)run.Count..];
        }

        MemoryMarshal.Cast<Slot, long>(all).Sort();
        return all;
    }

    private readonly Span<Slot> FindBest(int count)
    {
        Span<WeightedRank> best = count <= StackSlots ? stackalloc WeightedRank[count] : new WeightedRank[count];
        Span<Slot> slots = RoomFor(count);
        _ranking.FindBest(_runs, best, slots, _cancellationToken);
        return slots;
    }

    private readonly Span<Slot> RoomFor(int count) => count <= _room.Length ? _room[..count] : new Slot[count];
}
