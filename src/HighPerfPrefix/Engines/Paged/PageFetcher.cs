using HighPerfPrefix.Format;

namespace HighPerfPrefix.Engines.Paged;

/// <summary>One read of neighbouring pages. Whoever needs one of them waits for it, so threads that miss the same page share it.</summary>
internal sealed class PageRun(IndexFile file, long offset, int length)
{
    private byte[]? _bytes;
    private Task? _reading;

    public int Length => length;

    /// <summary>Held while the read starts, and while one of its pages is decoded.</summary>
    public object Gate { get; } = new();

    /// <summary>The pages that were asked for and have not been decoded yet.</summary>
    public HashSet<long> Awaited { get; } = [];

    public bool HasFailed => _reading is { IsFaulted: true } or { IsCanceled: true };

    /// <summary>Begins the read, unless it has begun. A local file is read at once.</summary>
    public Task Start()
    {
        lock (Gate)
        {
            return _reading ??= file.ReadAsync(offset, _bytes = GC.AllocateUninitializedArray<byte>(length), CancellationToken.None);
        }
    }

    /// <summary>Lets the read go on in the background. The system does that for a local file, with no thread.</summary>
    public void StartAhead()
    {
        if (file.Rest is { IsRemote: true })
        {
            _ = Start();
        }
        else
        {
            file.Rest?.Announce(offset, length);
        }
    }

    public bool Holds(long start, int count) => start >= offset && start + count <= offset + length;

    public ReadOnlySpan<byte> Wait(long start, int count)
    {
        Start().GetAwaiter().GetResult();
        return _bytes.AsSpan((int)(start - offset), count);
    }
}

/// <summary>The reads of one file's pages that are under way, or whose pages are not all decoded yet.</summary>
/// <param name="file">The file.</param>
/// <param name="origin">Where its pages start.</param>
internal sealed class PageFetcher(IndexFile file, long origin)
{
    /// <summary>The most that is read ahead at a time, and in one read.</summary>
    public const int MaxWindowBytes = 4 << 20;

    /// <summary>A listing that is given up leaves its reads behind. Beyond this, the oldest are dropped.</summary>
    private const int MaxBytesAhead = 4 * MaxWindowBytes;

    /// <summary>Over a network, so many bytes that nobody needs cost about as much as another request.</summary>
    private const int RemoteGapBytes = 32 << 10;

    private readonly Dictionary<long, PageRun> _runOfPage = [];
    private readonly List<PageRun> _runs = [];
    private long _bytesAhead;

    public bool IsComing(long number)
    {
        lock (_runs)
        {
            return _runOfPage.TryGetValue(number, out PageRun? run) && !run.HasFailed;
        }
    }

    /// <summary>Starts to read the pages that are not on their way yet. Neighbours share a read, and the reads overlap.</summary>
    public void StartAll(List<PagePlace> places)
    {
        places.Sort(static (one, other) => one.Offset.CompareTo(other.Offset));
        long gap = file.Rest is { IsRemote: true } ? RemoteGapBytes : 0;
        List<PageRun> started = [];
        lock (_runs)
        {
            PagePlace[] wanted = [.. places.Where(place => !IsComing(place.Number))];
            for (int first = 0, end; first < wanted.Length; first = end)
            {
                for (end = first + 1; end < wanted.Length && wanted[end].Offset - wanted[end - 1].End <= gap; end++)
                {
                    if (wanted[end].End - wanted[first].Offset > MaxWindowBytes || wanted[end].End < wanted[end - 1].End)
                    {
                        break;
                    }
                }

                started.Add(Add(wanted.AsSpan(first..end)));
            }
        }

        // A read that is needed at once gains nothing from being announced.
        if (places.Count > 1)
        {
            started.ForEach(run => run.StartAhead());
        }
    }

    /// <summary>The read that brings a page. Call <see cref="Release"/> once it is decoded, or has failed to be.</summary>
    public PageRun RunOf(PagePlace place)
    {
        lock (_runs)
        {
            return _runOfPage.TryGetValue(place.Number, out PageRun? run) && !run.HasFailed && run.Holds(origin + place.Offset, place.Length)
                ? run
                : Add([place]);
        }
    }

    public ReadOnlySpan<byte> Wait(PageRun run, PagePlace place) => run.Wait(origin + place.Offset, place.Length);

    public void Release(PageRun run, long number)
    {
        lock (_runs)
        {
            if (run.Awaited.Remove(number) && _runOfPage.GetValueOrDefault(number) == run)
            {
                _runOfPage.Remove(number);
            }

            _bytesAhead -= run.Awaited.Count == 0 && _runs.Remove(run) ? run.Length : 0;
        }
    }

    private PageRun Add(ReadOnlySpan<PagePlace> places)
    {
        var run = new PageRun(file, origin + places[0].Offset, (int)(places[^1].End - places[0].Offset));
        while (_bytesAhead + run.Length > MaxBytesAhead && _runs is [PageRun oldest, ..])
        {
            Array.ForEach([.. oldest.Awaited], number => Release(oldest, number));
        }

        for (int i = 0; i < places.Length; i++)
        {
            // The pages in a gap come along, and a later query need not fetch them again. Only a forged gap has more pages than bytes.
            long skipped = i == 0 ? 0 : Math.Min(places[i].Number - places[i - 1].Number - 1, places[i].Offset - places[i - 1].End);
            for (long number = places[i].Number - Math.Max(skipped, 0); number <= places[i].Number; number++)
            {
                run.Awaited.Add(number);
                _runOfPage[number] = run;
            }
        }

        _runs.Add(run);
        _bytesAhead += run.Length;
        return run;
    }
}
