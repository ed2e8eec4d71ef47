using System.Diagnostics.CodeAnalysis;
using HighPerfPrefix.Http;
using HighPerfPrefix.Stores.External;

namespace HighPerfPrefix.Stores.Http;

/// <summary>
/// A sidecar's text file behind HTTP range requests. Opening makes none, and a key takes one, for the blocks that it lies in.
/// Only the last walk keeps text between queries. The synchronous forms wait for the asynchronous ones.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "Close disposes the client.")]
internal sealed class HttpKeyStore(Sidecar sidecar, Uri url, HttpKeyOptions options) : KeyStore
{
    /// <summary>16 MiB: the most that one request fetches, but for the rest of a key.</summary>
    public const int MaxWindowBlocks = 4096;

    private readonly RangeClient _client = new(url, new ExpectedFile(sidecar.TextBytes, sidecar.Changed), options, new TrafficMeter());
    private volatile HttpWalk? _lastWalk;

    public Sidecar Sidecar => sidecar;

    public override bool ListsThroughReader => true;

    public override bool IsRemote => true;

    public override Traffic Traffic => _client.Meter.Total;

    /// <summary>The request starts on this thread and never needs it again, so this cannot deadlock.</summary>
    public static T Wait<T>(Task<T> task) => task.GetAwaiter().GetResult();

    /// <summary>Fetches blocks, but for those at either end that a neighbour holds. It may outlast the index, so it reads none of its memory.</summary>
    public async Task<TextWindow> FetchAsync(long firstBlock, long lastBlock, TextWindow? neighbour, CancellationToken cancellationToken)
    {
        long start = firstBlock << Sidecar.BlockShift, end = Math.Min(sidecar.TextBytes, (lastBlock + 1) << Sidecar.BlockShift);
        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)(end - start));
        (int from, int to) = neighbour?.CopyOverlap(start, bytes) ?? (0, bytes.Length);
        await _client.ReadAsync(start + from, bytes.AsMemory(from..to), cancellationToken).ConfigureAwait(false);
        return new TextWindow(sidecar, _client, start, bytes);
    }

    public override ReadOnlySpan<byte> Read(long rank, Span<byte> scratch)
    {
        Sidecar.Line line = sidecar.LineOf(rank);
        return Wait(FetchAsync(line.FirstBlock, line.LastBlock, neighbour: null, CancellationToken.None)).Read(line, scratch);
    }

    public override HttpListing OpenReader(RankRange page, bool descending) => new(this, page, descending);

    public override HttpKeyFetcher StartFetching() => new(this);

    public override HttpWalk StartWalk(CancellationToken cancellationToken) => _lastWalk = new HttpWalk(this, _lastWalk, cancellationToken);

    public override void Verify(CancellationToken cancellationToken)
    {
        for (long first = 0; first < sidecar.BlockCount; first += MaxWindowBlocks)
        {
            Wait(FetchAsync(first, Math.Min(sidecar.BlockCount, first + MaxWindowBlocks) - 1, neighbour: null, cancellationToken)).Verify();
        }
    }

    public override void Interrupt() => _client.Interrupt();

    public override void Close()
    {
        _lastWalk = null;
        _client.Dispose();
    }
}
