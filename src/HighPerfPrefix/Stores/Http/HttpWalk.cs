using HighPerfPrefix.Stores.External;

namespace HighPerfPrefix.Stores.Http;

/// <summary>
/// The remote keys as one walk of the trie reads them. A walk only goes forward, and its matches are read before it fetches again,
/// so two windows are enough for no byte to be fetched twice. Only a descending listing goes back, to read its matches.
/// </summary>
/// <param name="store">The text.</param>
/// <param name="earlier">The walk before this one. If this is its next page, it goes on in the same windows.</param>
/// <param name="cancellationToken">Ends a request.</param>
internal sealed class HttpWalk(HttpKeyStore store, HttpWalk? earlier, CancellationToken cancellationToken) : KeyStore
{
    // Windows never change, and each is tested before it is used. So a race between threads costs a request at worst.
    private TextWindow? _current = earlier?._current;
    private TextWindow? _previous = earlier?._previous;
    private ReadAhead _readAhead = earlier?._readAhead ?? default;

    public override bool IsRemote => true;

    public override bool HasFetched(long rank) => WindowOf(store.Sidecar.LineOf(rank)) is not null;

    public override ReadOnlySpan<byte> Read(long rank, Span<byte> scratch)
    {
        Sidecar.Line line = store.Sidecar.LineOf(rank);
        _readAhead.NoteRead(line.LastBlock);
        TextWindow window = WindowOf(line) ?? Fetch(line);
        if (window != _current)
        {
            (_previous, _current) = (_current, window);
        }

        return window.Read(line, scratch);
    }

    private TextWindow? WindowOf(Sidecar.Line line) =>
        _current is { } current && current.Holds(line) ? current : _previous is { } previous && previous.Holds(line) ? previous : null;

    private TextWindow Fetch(Sidecar.Line line)
    {
        bool goesBack = line.Start < _current?.Start;
        long further = _readAhead.NextWindowBlocks(goesBack) - 1;
        (long first, long last) = goesBack
            ? (Math.Max(line.FirstBlock - further, 0), line.LastBlock)
            : (line.FirstBlock, Math.Min(line.LastBlock + further, store.Sidecar.BlockCount - 1));
        TextWindow window = HttpKeyStore.Wait(store.FetchAsync(first, last, _current, cancellationToken));

        // A damaged window must not be kept for later walks.
        window.Verify();
        return window;
    }
}
