using HighPerfPrefix.Stores.External;

namespace HighPerfPrefix.Stores.Http;

/// <summary>
/// Lists remote keys through windows that grow fourfold from 256 KiB to 16 MiB and never reach past the page.
/// A caller that stops early has fetched little, and one that goes on makes few requests.
/// </summary>
internal sealed class HttpListing(HttpKeyStore store, RankRange page, bool descending) : KeyReader
{
    private long _windowBlocks = 64;
    private TextWindow? _window;
    private KeyScratch _scratch;

    public override ReadOnlySpan<byte> Read(long rank)
    {
        Sidecar.Line line = store.Sidecar.LineOf(rank);
        return (_window?.Holds(line) == true ? _window : HttpKeyStore.Wait(MoveToAsync(line, CancellationToken.None))).Read(line, _scratch);
    }

    public override Task PrepareAsync(long rank, CancellationToken cancellationToken)
    {
        Sidecar.Line line = store.Sidecar.LineOf(rank);
        return _window?.Holds(line) == true ? Task.CompletedTask : MoveToAsync(line, cancellationToken);
    }

    private async Task<TextWindow> MoveToAsync(Sidecar.Line line, CancellationToken cancellationToken)
    {
        (long first, long last) = (line.FirstBlock, line.LastBlock);
        if (descending)
        {
            first = Math.Min(first, Math.Max(last + 1 - _windowBlocks, store.Sidecar.LineOf(page.Start).FirstBlock));
        }
        else
        {
            last = Math.Max(last, Math.Min(first - 1 + _windowBlocks, store.Sidecar.LineOf(page.End - 1).LastBlock));
        }

        _windowBlocks = Math.Min(4 * _windowBlocks, HttpKeyStore.MaxWindowBlocks);
        return _window = await store.FetchAsync(first, last, _window, cancellationToken).ConfigureAwait(false);
    }
}
