using HighPerfPrefix.Stores.External;

namespace HighPerfPrefix.Stores.Http;

/// <summary>Fetches the keys that queries have missed. Those that lie close together share a request, and the requests run side by side.</summary>
internal sealed class HttpKeyFetcher(HttpKeyStore store) : KeyFetcher
{
    private const int ConcurrentRequests = 16;

    /// <summary>Fetching up to 64 KiB that nobody needs costs less than another request.</summary>
    private const int MaxSkippedBlocks = 16;

    private readonly Dictionary<long, TextWindow> _windowOfRank = [];
    private readonly SortedDictionary<long, Sidecar.Line> _wanted = [];
    private TextWindow? _lastUsed;

    public override ReadOnlySpan<byte> Read(long rank, Span<byte> scratch)
    {
        Sidecar.Line line = store.Sidecar.LineOf(rank);

        // The last steps of a binary search fall within one window.
        if (!HasMissed && (_windowOfRank.GetValueOrDefault(rank) ?? _lastUsed) is TextWindow window && window.Holds(line))
        {
            return (_lastUsed = _windowOfRank[rank] = window).Read(line, scratch);
        }

        // After its first missing key a query runs on with a placeholder, so the keys that it asks for next are not worth fetching.
        if (!HasMissed)
        {
            _wanted[rank] = line;
            HasMissed = true;
        }

        return default;
    }

    public override async Task FetchWantedAsync(CancellationToken cancellationToken)
    {
        List<Request> requests = [];
        foreach ((long rank, Sidecar.Line line) in _wanted)
        {
            if (requests is not [.., Request last] || !last.TryAdd(rank, line))
            {
                requests.Add(new Request(rank, line));
            }
        }

        var options = new ParallelOptions { MaxDegreeOfParallelism = ConcurrentRequests, CancellationToken = cancellationToken };
        await Parallel.ForEachAsync(requests, options, async (request, token) =>
            request.Window = await store.FetchAsync(request.FirstBlock, request.LastBlock, neighbour: null, token).ConfigureAwait(false)).ConfigureAwait(false);
        requests.ForEach(request => request.Ranks.ForEach(rank => _windowOfRank[rank] = request.Window!));
        _wanted.Clear();
    }

    private sealed class Request(long firstRank, Sidecar.Line firstLine)
    {
        public List<long> Ranks { get; } = [firstRank];

        public long FirstBlock { get; } = firstLine.FirstBlock;

        public long LastBlock { get; private set; } = firstLine.LastBlock;

        public TextWindow? Window { get; set; }

        public bool TryAdd(long rank, Sidecar.Line line)
        {
            // Offsets decrease only in a damaged index. Even there every window must hold its keys, or a query would never end.
            if (line.FirstBlock < FirstBlock
                || line.FirstBlock > LastBlock + 1 + MaxSkippedBlocks
                || line.LastBlock >= FirstBlock + HttpKeyStore.MaxWindowBlocks)
            {
                return false;
            }

            Ranks.Add(rank);
            LastBlock = Math.Max(LastBlock, line.LastBlock);
            return true;
        }
    }
}
