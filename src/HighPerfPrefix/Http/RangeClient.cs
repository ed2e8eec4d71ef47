using HighPerfPrefix.Memory;
using Attempt = HighPerfPrefix.Http.RangeRequester.Attempt;

namespace HighPerfPrefix.Http;

/// <summary>
/// Reads ranges of the file at a URL, in as many attempts as that takes. Any number of threads may read at once.
/// It checks the file's size but not its bytes: the caller does that, and calls <see cref="ForgetRedirect"/> if they are wrong.
/// </summary>
internal sealed class RangeClient : IDisposable
{
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(10);

    private readonly ExpectedFile _file;
    private readonly HttpKeyOptions _options;
    private readonly RangeRequester _requester;
    private readonly Destination _given;

    /// <summary>Where redirects last led to the file. Threads may overwrite each other's, which costs a redirect at worst.</summary>
    private volatile Destination? _redirectTarget;

    public RangeClient(Uri url, ExpectedFile file, HttpKeyOptions options, TrafficMeter meter)
    {
        (_file, _options, _given, Meter, Closing) = (file, options, new Destination(url), meter, options.SharedClosing ?? new());
        _requester = new RangeRequester(url, file, options, meter, caller: Closing);
    }

    public string Name => _given.Name;

    public TrafficMeter Meter { get; }

    public CancellationTokenSource Closing { get; }

    public HttpClient Connections => _requester.Client;

    /// <summary>Fills the buffer from an offset in the file. A request may outlast a cancelled call, so the buffer must not be reused then.</summary>
    /// <returns>The bytes that came. They are fewer only in the first read of a file of unknown size.</returns>
    public async Task<int> ReadAsync(long start, Memory<byte> buffer, CancellationToken cancellationToken)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, Closing.Token);
        try
        {
            // The caller's own handler may ignore the token.
            return await FetchInPartsAsync(start, buffer, stop.Token).WaitAsync(stop.Token).ConfigureAwait(false);
        }
        catch (Exception error) when (Closing.IsCancellationRequested || error is OperationCanceledException)
        {
            cancellationToken.ThrowIfCancellationRequested();
            throw new ObjectDisposedException(
                objectName: null, $"The index was disposed during a request to {Name}; keep it open until its queries have finished.");
        }
    }

    /// <summary>Sends the next request to the caller's URL again.</summary>
    public void ForgetRedirect() => _redirectTarget = null;

    /// <summary>Cancels every request, now and later.</summary>
    public void Interrupt()
    {
        Callback.RequireOutside(Closing);
        Closing.Cancel();
    }

    public void Dispose() => _requester.Dispose();

    private static TimeSpan Limited(TimeSpan pause) => TimeSpan.FromTicks(Math.Clamp(pause.Ticks, 0, LongestPause.Ticks));

    // A 206 may hold only part of the range that was asked for (RFC 9110, section 15.3.7).
    private async Task<int> FetchInPartsAsync(long start, Memory<byte> buffer, CancellationToken cancellationToken)
    {
        int filled = 0;
        for (long wanted = buffer.Length; filled < wanted; wanted = Math.Min(buffer.Length, (_file.Bytes - start) ?? 0))
        {
            Memory<byte> rest = buffer[filled..(int)wanted];
            Attempt? shortcut = await TryRedirectTargetAsync(start + filled, rest, cancellationToken).ConfigureAwait(false);
            Attempt success = shortcut is { Failure: null }
                ? shortcut.Value
                : await FetchWithRetriesAsync(start + filled, rest, shortcut?.MayBeSignedForAnotherRange == true, cancellationToken).ConfigureAwait(false);
            _redirectTarget = success.Destination.IsRedirected ? success.Destination : null;
            filled += success.Bytes;
        }

        return filled;
    }

    /// <summary>Signed targets expire and mirrors go away, so a failure here is no error and uses up no retry.</summary>
    private async Task<Attempt?> TryRedirectTargetAsync(long start, Memory<byte> buffer, CancellationToken cancellationToken)
    {
        if (_redirectTarget is not Destination target)
        {
            return null;
        }

        try
        {
            Attempt attempt = await _requester.TryFetchAsync(target, start, buffer, hidesRange: false, cancellationToken).ConfigureAwait(false);
            if (attempt.Failure is FetchFailure failure)
            {
                ForgetRedirect();
                await _options.Delay(Limited(failure.RetryAfter), cancellationToken).ConfigureAwait(false);
            }

            return attempt;
        }
        catch (IndexFormatException)
        {
            // The target holds another file now, but the caller's URL may lead to the right one.
            ForgetRedirect();
            return null;
        }
    }

    private async Task<Attempt> FetchWithRetriesAsync(long start, Memory<byte> buffer, bool hidesRange, CancellationToken cancellationToken)
    {
        for (long number = 1; ; number++)
        {
            Attempt attempt = await _requester.TryFetchAsync(_given, start, buffer, hidesRange, cancellationToken).ConfigureAwait(false);
            if (attempt.MayBeSignedForAnotherRange && !hidesRange)
            {
                hidesRange = true;
                attempt = await _requester.TryFetchAsync(_given, start, buffer, hidesRange, cancellationToken).ConfigureAwait(false);
            }

            if (attempt.Failure is not FetchFailure failure)
            {
                return attempt;
            }

            if (!failure.IsTransient || number > _options.Retries || !MayWait(failure.QuotaWait))
            {
                string attempts = number > 1 ? $", in the last of {number} attempts" : "";
                throw new IOException($"{attempt.Destination.Name} {failure.Cause}{attempts}; {failure.Remedy}.");
            }

            // Random jitter keeps the requests of a batch from being retried all at once.
            TimeSpan pause = _options.FirstPause * (1L << (int)Math.Min(number - 1, 16)) * (1 + (Random.Shared.NextDouble() / 2));
            await _options.Delay(failure.QuotaWait + Limited(failure.RetryAfter > pause ? failure.RetryAfter : pause), cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>A quota may take minutes to be renewed. The time-out says how long the caller is willing to hear nothing.</summary>
    private bool MayWait(TimeSpan wait) =>
        wait <= LongestPause || wait <= (_options.Timeout == Timeout.InfiniteTimeSpan ? TimeSpan.FromMilliseconds(int.MaxValue) : _options.Timeout);
}
