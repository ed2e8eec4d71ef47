using System.Numerics;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Functions.Fuse;

/// <summary>
/// Sorts a shard's entries into buckets by signature, and drops repeats. Neighbours in this order have neighbouring
/// cells, which keeps peeling in the cache.
/// </summary>
internal sealed class ShardSorter : IDisposable
{
    private const int EntriesPerBucket = 512;
    private const int SpareSlots = 8 * EntriesPerBucket;

    private readonly NativeList<Entry> _sorted = new();
    private readonly NativeList<int> _slots = new();

    /// <summary>The distinct entries, with signatures for hashes.</summary>
    public ReadOnlySpan<Entry> Sorted => _sorted.AsSpan();

    /// <summary>After a failure, the two values that one hash has, in their first order.</summary>
    public (ulong First, ulong Second) Conflict { get; private set; }

    /// <summary>Returns false if a hash has two values.</summary>
    public bool TrySort(ReadOnlySpan<Entry> entries, ulong multiplier)
    {
        int bucketBits = BitOperations.Log2((uint)(entries.Length / EntriesPerBucket)) + 1;
        int[] cursors = new int[1 << bucketBits];
        foreach (Entry entry in entries)
        {
            cursors[(entry.Hash * multiplier) >> -bucketBits]++;
        }

        _slots.Truncate(0);
        _slots.Resize(cursors.Max() + Math.Min(SpareSlots, 8L * entries.Length));
        for (int bucket = 0, total = 0; bucket < cursors.Length; bucket++)
        {
            (cursors[bucket], total) = (total, total + cursors[bucket]);
        }

        _sorted.Resize(entries.Length);
        Span<Entry> sorted = _sorted.AsSpan();
        foreach (Entry entry in entries)
        {
            ulong signature = entry.Hash * multiplier;
            sorted[cursors[signature >> -bucketBits]++] = new Entry(signature, entry.Value);
        }

        return TryDropRepeats(cursors, bucketBits);
    }

    public void Dispose()
    {
        _sorted.Dispose();
        _slots.Dispose();
    }

    // Linear probing. A slot holds one more than a kept entry's index, so those of earlier buckets count as free.
    private bool TryDropRepeats(int[] bucketEnds, int bucketBits)
    {
        Span<Entry> sorted = _sorted.AsSpan();
        Span<int> slots = _slots.AsSpan();
        int next = 0, kept = 0;
        foreach (int end in bucketEnds)
        {
            for (int keptBefore = kept; next < end; next++)
            {
                Entry entry = sorted[next];
                int slot = (int)WideMath.MultiplyHigh(entry.Hash << bucketBits, (ulong)slots.Length);
                while (slots[slot] > keptBefore && sorted[slots[slot] - 1].Hash != entry.Hash)
                {
                    slot = slot + 1 == slots.Length ? 0 : slot + 1;
                }

                if (slots[slot] <= keptBefore)
                {
                    sorted[kept] = entry;
                    slots[slot] = ++kept;
                }
                else if (sorted[slots[slot] - 1].Value != entry.Value)
                {
                    Conflict = (sorted[slots[slot] - 1].Value, entry.Value);
                    return false;
                }
            }
        }

        _sorted.Truncate(kept);
        return true;
    }
}
