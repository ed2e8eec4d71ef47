using System.Runtime.ExceptionServices;

namespace HighPerfPrefix.Keys.Sorting;

/// <summary>
/// Runs one <see cref="MultikeyQuicksort"/> on several threads. A thread takes a range from a shared stack, and
/// either splits it and puts the parts back or, if it is small, sorts it whole.
/// </summary>
internal sealed class ParallelSort(MultikeyQuicksort quicksort, Action<long> reportSortedKeys, CancellationToken cancellationToken)
{
    private const long SmallRangeKeys = 1 << 14;

    // The stack is also the lock for every field below it.
    private readonly Stack<SortRange> _pending = new();
    private long _keyCount;
    private long _sortedKeys;
    private ExceptionDispatchInfo? _failure;

    public void Run(int maxThreads)
    {
        cancellationToken.ThrowIfCancellationRequested();
        SortRange all = quicksort.Begin();
        _keyCount = all.Count;
        _pending.Push(all);

        int threads = (int)Math.Min(maxThreads, all.Count / SmallRangeKeys);
        if (threads > 1)
        {
            Parallel.For(0, threads, _ => Work());
        }
        else
        {
            Work();
        }

        _failure?.Throw();
    }

    private void Work()
    {
        try
        {
            while (TryTake(out SortRange range))
            {
                cancellationToken.ThrowIfCancellationRequested();
                if (range.Count <= SmallRangeKeys)
                {
                    quicksort.Sort(range);
                    Finish(range, []);
                }
                else
                {
                    (SortRange less, SortRange equal, SortRange greater) = quicksort.Split(range);
                    Finish(range, [greater, less, equal]);
                }
            }
        }
        catch (Exception error)
        {
            // The caller may free the keys as soon as it sees the error, so all threads must stop first.
            lock (_pending)
            {
                _failure ??= ExceptionDispatchInfo.Capture(error);
                Monitor.PulseAll(_pending);
            }
        }
    }

    private bool TryTake(out SortRange range)
    {
        lock (_pending)
        {
            while (_failure is null && _sortedKeys < _keyCount)
            {
                if (_pending.TryPop(out range))
                {
                    return true;
                }

                Monitor.Wait(_pending);
            }
        }

        range = default;
        return false;
    }

    private void Finish(SortRange range, ReadOnlySpan<SortRange> unsortedParts)
    {
        lock (_pending)
        {
            _sortedKeys += range.Count;
            foreach (SortRange part in unsortedParts)
            {
                if (part.Count > 0)
                {
                    _sortedKeys -= part.Count;
                    _pending.Push(part);
                }
            }

            Monitor.PulseAll(_pending);
            reportSortedKeys(_sortedKeys);
        }
    }
}
