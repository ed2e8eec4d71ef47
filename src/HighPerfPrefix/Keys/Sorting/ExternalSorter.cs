using HighPerfPrefix.Building;

namespace HighPerfPrefix.Keys.Sorting;

/// <summary>
/// Sorts any number of keys within a memory limit, and drops duplicates. Keys gather in a buffer of three quarters of
/// the limit. A full buffer is sorted on all threads and becomes a run on disk. Runs are merged as a counter carries,
/// so few exist at once and a key is written once for each factor of 64 by which the input exceeds the buffer.
/// </summary>
internal sealed class ExternalSorter(long memoryLimit, string folder, BuildContext context) : IDisposable
{
    /// <summary>How many of the longest key the limit must hold. The quarter beside the buffer then has room to merge two and to write two.</summary>
    public const int KeysPerLimit = 16;

    private const int MaxFanIn = 64;

    private readonly KeySorter _buffer = new(memoryLimit - (memoryLimit / 4));
    private readonly List<SortedRun> _runs = [];
    private int _longestKey = 1;

    /// <summary>A quarter of the memory of the machine, or of the container.</summary>
    public static long DefaultLimit => Math.Max(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4, 16 << 20);

    /// <summary>The keys taken, duplicates included.</summary>
    public long Count { get; private set; }

    // Each run of a merge holds one key, and together they get an eighth of the limit.
    private int FanIn => (int)Math.Clamp(memoryLimit / 8 / _longestKey, 2, MaxFanIn);

    /// <summary>Takes keys that are in order already, and will dispose their owner.</summary>
    public void AddRun(PackedKeyStore keys, int longestKey, IDisposable owner)
    {
        _runs.Add(new StreamedRun(keys, owner));
        _longestKey = Math.Max(_longestKey, longestKey);
        Count += keys.Count;
    }

    public void Add(ReadOnlySpan<byte> key)
    {
        _longestKey = Math.Max(_longestKey, key.Length);
        while (!_buffer.TryAdd(key))
        {
            SpillBuffer();
        }

        Count++;
    }

    /// <summary>Ends the input and returns the distinct keys, which last as long as the sorter.</summary>
    public SortedRun Finish()
    {
        long inRuns = Count - _buffer.Count;
        _buffer.Sort(context.MaxThreads, sorted => context.Report(BuildPhase.Sorting, inRuns + sorted, Count), context.CancellationToken);
        while (_runs.Count > FanIn)
        {
            MergeLast(Math.Min(FanIn, _runs.Count - FanIn + 1));
        }

        _runs.Add(new BufferedRun(_buffer));
        return new MergedRun([.. _runs]);
    }

    public void Dispose()
    {
        _runs.ForEach(run => run.Dispose());
        _runs.Clear();
        _buffer.Dispose();
    }

    private void SpillBuffer()
    {
        _buffer.Sort(context.MaxThreads, _ => { }, context.CancellationToken);
        _runs.Add(new SpilledRun(new BufferedRun(_buffer), folder, context.CancellationToken));
        _buffer.Clear();
        while (_runs.Count >= FanIn && _runs[^FanIn].Level <= _runs[^1].Level)
        {
            MergeLast(FanIn);
        }
    }

    private void MergeLast(int count)
    {
        using var merged = new MergedRun([.. _runs[^count..]]);
        _runs.RemoveRange(_runs.Count - count, count);
        _runs.Add(new SpilledRun(merged, folder, context.CancellationToken));
    }
}
