using System.Diagnostics;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Keys;

/// <summary>
/// Collects keys in native memory and sorts them by unsigned byte order. The bytes stay where they were added, and
/// an entry of 16 bytes per key moves in their place. <see cref="MultikeyQuicksort"/> gives the time.
/// </summary>
internal sealed class KeySorter : IDisposable
{
    private const int PrefetchDistance = 16;

    private readonly NativeList<byte> _bytes = new();
    private readonly NativeList<SortEntry> _entries = new();

    public long Count => _entries.Count;

    /// <summary>The key at a position, tuned for reading in order. Duplicates stay, and sort side by side.</summary>
    public ReadOnlySpan<byte> this[long position]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            Debug.Assert((ulong)position < (ulong)Count);
            Region bytes = _bytes.Region;
            if (position + PrefetchDistance < Count)
            {
                _entries[position + PrefetchDistance].PrefetchTail(bytes, depth: 0);
            }

            return _entries[position].Tail(bytes, depth: 0);
        }
    }

    public void Add(ReadOnlySpan<byte> key) => _entries.Add(SortEntry.Append(_bytes, key));

    /// <summary>Sorts the keys. The callback gets a running total of keys in place, from one thread at a time.</summary>
    public void Sort(int maxThreads, Action<long> reportSortedKeys, CancellationToken cancellationToken)
    {
        _bytes.Resize(_bytes.Count + SortEntry.PaddingBytes);
        var quicksort = new MultikeyQuicksort(_bytes.Region, _entries);
        new ParallelSort(quicksort, reportSortedKeys, cancellationToken).Run(maxThreads);
    }

    public void Dispose()
    {
        _bytes.Dispose();
        _entries.Dispose();
    }
}
