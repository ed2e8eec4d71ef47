using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Payloads;

namespace HighPerfPrefix.Suggestions;

/// <summary>A slot as one number, which sorts by its entry's standing. Its own position matters only where it is the entry's number.</summary>
internal readonly record struct Slot(long Bits)
{
    public long Standing => Bits >> 32;

    public long Position => (uint)Bits;
}

/// <summary>
/// Which entries each key leads to, and which are the best. An entry's <em>standing</em> is its position when all are sorted by
/// weight, heaviest first, and then by text. Each pair of a key and an entry is a <em>slot</em>, in the order of the keys, and a
/// <see cref="WeightTree"/> finds the slots with the best standings. Entries are numbered in the order of their first slots.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "Nested structures own no memory.")]
internal sealed class Ranking
{
    private readonly bool _hasWholeWeights;
    private readonly long _heaviest;
    private readonly EliasFanoSequence _belowHeaviest;
    private readonly EliasFanoSequence _firstSlots;
    private readonly PackedArray _entriesByStanding;
    private readonly WeightTree _slots;

    public Ranking(IndexFile file)
    {
        var layout = new LayoutReader(file[SectionType.SuggesterRanking]);
        _hasWholeWeights = layout.ReadCount(1) == 1;
        _heaviest = (long)layout.ReadWord();
        _belowHeaviest = new EliasFanoSequence(layout);
        _slots = new WeightTree(file, layout.ReadCount(8 * file[SectionType.WeightDirectory].Length * WeightBlock.Lanes));
        _firstSlots = new EliasFanoSequence(layout);
        _entriesByStanding = new PackedArray(layout);
    }

    public long EntryCount => _belowHeaviest.Count;

    /// <summary>Whether it lists the entry of each standing. Otherwise each entry has one slot, whose position is its number.</summary>
    public bool ListsEntries => _entriesByStanding.Count > 0;

    /// <summary>A number that sorts as the weights do. Where they are all whole, it is the weight itself, which takes few bits.</summary>
    public static long NumberOf(double weight, bool isWhole) => isWhole ? (long)weight : Reflect(BitConverter.DoubleToInt64Bits(weight));

    /// <summary>What the tree holds for a standing. It prefers the greatest.</summary>
    public static long MeritOf(long standing, long entryCount) => entryCount - 1 - standing;

    public double WeightOf(long standing)
    {
        long number = _heaviest - (long)_belowHeaviest.ValueAt(standing);
        double weight = _hasWholeWeights ? number : BitConverter.Int64BitsToDouble(Reflect(number));
        IndexFormatException.ThrowIf(!double.IsFinite(weight));
        return weight;
    }

    public RankRange SlotsOf(RankRange keys)
    {
        (ulong start, ulong end) = (_firstSlots.ValueAt(keys.Start), _firstSlots.ValueAt(keys.End));
        IndexFormatException.ThrowIf(start > end || end > (ulong)_slots.Count);
        return new RankRange((long)start, (long)end);
    }

    public long CountSlots(KeySet keys)
    {
        long slots = 0;
        foreach (RankRange run in keys.Runs)
        {
            slots += SlotsOf(run).Count;
        }

        return slots;
    }

    /// <summary>Reads slots from one on, within a range that <see cref="SlotsOf"/> gave.</summary>
    public void Read(long first, Span<Slot> slots)
    {
        Span<int> room = stackalloc int[WeightBlock.Lanes];
        for (int filled = 0; filled < slots.Length;)
        {
            foreach (int merit in _slots.ReadSome(new RankRange(first + filled, first + slots.Length), room))
            {
                slots[filled] = SlotAt(first + filled, merit);
                filled++;
            }
        }
    }

    /// <summary>Lets the entries of some keys pass a sieve.</summary>
    public void AddTo(Sieve sieve, KeySet keys, CancellationToken cancellationToken)
    {
        Span<int> room = stackalloc int[WeightBlock.Lanes];
        foreach (RankRange run in keys.Runs)
        {
            for ((long position, long end) = SlotsOf(run); position < end;)
            {
                foreach (int merit in _slots.ReadSome(new RankRange(position, end), room))
                {
                    sieve.Add(merit);
                    Checkpoint.PassAt(position++, cancellationToken);
                }
            }
        }
    }

    /// <summary>Appends the slots of some keys that pass a sieve and stand after an entry, in no order.</summary>
    public void Sift(Sieve sieve, KeySet keys, long lastStanding, ref Scratch<Slot> passed, CancellationToken cancellationToken)
    {
        Span<int> room = stackalloc int[WeightBlock.Lanes];
        long lastMerit = MeritOf(lastStanding, EntryCount);
        foreach (RankRange run in keys.Runs)
        {
            for ((long position, long end) = SlotsOf(run); position < end;)
            {
                ReadOnlySpan<int> merits = _slots.ReadSome(new RankRange(position, end), room);
                for (int i = 0; i < merits.Length; i++)
                {
                    if (sieve.Passes(merits[i]) && merits[i] < lastMerit)
                    {
                        passed.Add(SlotAt(position + i, merits[i]));
                    }
                }

                Checkpoint.PassAt((position += merits.Length) >> WeightBlock.LaneShift, cancellationToken);
            }
        }
    }

    /// <summary>Finds the best of some runs of slots, which hold at least as many as there is room for. The best comes first.</summary>
    public void FindBest(ReadOnlySpan<RankRange> runs, Span<WeightedRank> best, Span<Slot> slots, CancellationToken cancellationToken)
    {
        var shortlist = new Shortlist(best);
        for (int i = 0; i < runs.Length; i++)
        {
            Checkpoint.PassAt(i, cancellationToken);
            _slots.Nominate(runs[i], firstRank: 0, shortlist, cancellationToken);
        }

        shortlist.Sort(cancellationToken);
        for (int i = 0; i < best.Length; i++)
        {
            slots[i] = SlotAt(best[i].Rank >> FileWeights.LevelBits, best[i].Weight);
        }
    }

    /// <summary>A slot of each entry, by standing.</summary>
    public Slot[] OnePerEntry()
    {
        var slots = new Slot[EntryCount];
        if (ListsEntries)
        {
            for (long standing = 0; standing < slots.Length; standing++)
            {
                slots[standing] = new Slot(standing << 32);
            }
        }
        else
        {
            IndexFormatException.ThrowIf(_slots.Count != EntryCount);
            Read(0, slots);
            MemoryMarshal.Cast<Slot, long>(slots.AsSpan()).Sort();
        }

        return slots;
    }

    public long EntryOf(Slot slot)
    {
        long entry = ListsEntries ? (long)_entriesByStanding.ValueAt(slot.Standing) : slot.Position;
        IndexFormatException.ThrowIf((ulong)entry >= (ulong)EntryCount);
        return entry;
    }

    /// <summary>The bits of a negative double grow as it falls. This turns them round, and back.</summary>
    private static long Reflect(long bits) => bits ^ ((bits >> 63) >>> 1);

    private Slot SlotAt(long position, long merit)
    {
        IndexFormatException.ThrowIf((ulong)merit >= (ulong)EntryCount);
        return new Slot((MeritOf(merit, EntryCount) << 32) | (uint)position);
    }
}
