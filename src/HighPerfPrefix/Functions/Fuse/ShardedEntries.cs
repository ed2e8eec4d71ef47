using HighPerfPrefix.Building;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Functions.Fuse;

/// <summary>A hash, after some permutation, and its value.</summary>
internal readonly record struct Entry(ulong Hash, ulong Value);

/// <summary>A copy of a function's entries with their hashes mixed, grouped by shard and otherwise in their first order.</summary>
internal sealed class ShardedEntries : IDisposable
{
    /// <summary>Larger shards save little more space, and are slower to solve.</summary>
    public const int MaxEntriesPerShard = 1 << 19;

    private readonly NativeList<Entry> _entries = new();
    private readonly long[] _bounds;

    /// <summary>Groups the entries. Without <paramref name="values"/>, the value of each is its position.</summary>
    public ShardedEntries(NativeList<ulong> hashes, NativeList<ulong>? values, BuildContext context, int entriesPerShard = MaxEntriesPerShard)
    {
        ShardCount = (int)(hashes.Count / entriesPerShard) + 1;
        _bounds = new long[ShardCount + 1];
        try
        {
            Distribute(hashes, values, context);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int ShardCount { get; }

    public ReadOnlySpan<Entry> this[long shard] => _entries.AsSpan(_bounds[shard], checked((int)(_bounds[shard + 1] - _bounds[shard])));

    /// <summary>Whether every shard passes a test. Each thread has one worker, whose memory serves shard after shard.</summary>
    public bool All<TWorker>(Func<TWorker> newWorker, Func<TWorker, int, bool> passes, BuildContext context)
        where TWorker : IDisposable
    {
        int taken = -1;
        bool failed = false;
        context.ForRanges(Math.Min(context.MaxThreads, ShardCount), rangeSize: 1, (_, _) =>
        {
            using TWorker worker = newWorker();
            while (!Volatile.Read(ref failed) && Interlocked.Increment(ref taken) is int shard && shard < ShardCount)
            {
                context.CancellationToken.ThrowIfCancellationRequested();
                if (!passes(worker, shard))
                {
                    Volatile.Write(ref failed, true);
                }
            }
        });
        return !failed;
    }

    public void Dispose() => _entries.Dispose();

    // A counting sort in which each thread takes a slice of the input. It is stable, so the slicing leaves no trace.
    private void Distribute(NativeList<ulong> hashes, NativeList<ulong>? values, BuildContext context)
    {
        long sliceSize = (hashes.Count / Math.Min(context.MaxThreads, ShardCount)) + 1;
        long[][] cursors = new long[(hashes.Count + sliceSize - 1) / sliceSize][];
        context.ForRanges(hashes.Count, sliceSize, (start, end) =>
        {
            long[] counts = cursors[start / sliceSize] = new long[ShardCount];
            for (long i = start; i < end; i++)
            {
                counts[FuseGraph.ShardOf(SplitMix.Mix(hashes[i]), counts.Length)]++;
            }
        });

        long total = 0;
        for (int shard = 0; shard < ShardCount; shard++)
        {
            foreach (long[] slice in cursors)
            {
                (slice[shard], total) = (total, total + slice[shard]);
            }

            _bounds[shard + 1] = total;
        }

        _entries.Resize(total);
        context.ForRanges(hashes.Count, sliceSize, (start, end) =>
        {
            long[] next = cursors[start / sliceSize];
            for (long i = start; i < end; i++)
            {
                ulong mixed = SplitMix.Mix(hashes[i]);
                _entries[next[FuseGraph.ShardOf(mixed, next.Length)]++] = new Entry(mixed, values is null ? (ulong)i : values[i]);
            }
        });
    }
}
