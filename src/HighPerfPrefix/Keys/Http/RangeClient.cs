using System.Net;
using System.Net.Http.Headers;
using System.Net.Sockets;
using System.Text;
using HighPerfPrefix.Keys.External;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Keys.Http;

/// <summary>
/// Fetches whole blocks of a sidecar's text with GET alone, since a presigned URL allows no other method.
/// A request may outlast its index, so nothing here reads the index's memory.
/// </summary>
internal sealed class RangeClient(Sidecar sidecar, Uri url, HttpKeyOptions options) : IDisposable
{
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(10);

    private readonly HttpClient _client = options.HttpClient ?? CreateClient(url);
    private readonly CancellationTokenSource _closing = new();
    private string? _entityTag;

    /// <summary>The URL for errors: without its user, password and query, which grant access.</summary>
    public string Name { get; } = url.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped);

    /// <summary>One request, and its retries.</summary>
    public async Task<byte[]> FetchAsync(long firstBlock, long lastBlock, CancellationToken cancellationToken)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, _closing.Token);
        try
        {
            // The caller's own handler may ignore the token.
            return await FetchWithRetriesAsync(firstBlock, lastBlock, stop.Token).WaitAsync(stop.Token).ConfigureAwait(false);
        }
        catch (Exception error) when (_closing.IsCancellationRequested || error is OperationCanceledException)
        {
            cancellationToken.ThrowIfCancellationRequested();
            throw new ObjectDisposedException(objectName: null, $"The index was disposed during a request to {Name}; keep it open until its queries have finished.");
        }
    }

    /// <summary>Cancels every request, now and later.</summary>
    public void Interrupt()
    {
        Callback.RequireOutside(this);
        _closing.Cancel();
    }

    public void Dispose()
    {
        if (options.HttpClient is null)
        {
            _client.Dispose();
        }
    }

    // A proxy named by the environment would take "localhost" for itself.
    private static HttpClient CreateClient(Uri url) =>
        new(new SocketsHttpHandler { UseProxy = !url.IsLoopback, UseCookies = false, MaxResponseDrainSize = 1 << 16, PooledConnectionLifetime = TimeSpan.FromMinutes(5) })
        {
            Timeout = Timeout.InfiniteTimeSpan,
        };

    // The error's own message is left out, because a handler may have put the whole URL in it.
    private static Failure Explain(Exception error)
    {
        HttpRequestError kind = (error as HttpRequestException)?.HttpRequestError ?? (error as HttpIOException)?.HttpRequestError ?? HttpRequestError.Unknown;
        var socket = error.GetBaseException() as SocketException;
        return kind switch
        {
            HttpRequestError.NameResolutionError => new("names a host that was not found", "check the URL", socket?.SocketErrorCode == SocketError.TryAgain),
            HttpRequestError.SecureConnectionError when socket is null => new("refused a secure connection, or is not trusted", "check its certificate"),
            HttpRequestError.ResponseEnded => Failure.ShortBody,
            HttpRequestError.Unknown or HttpRequestError.ConnectionError or HttpRequestError.SecureConnectionError or HttpRequestError.HttpProtocolError =>
                new($"could not be reached ({socket?.SocketErrorCode.ToString() ?? "the connection failed"})", "check the URL and the network", IsTransient: true),
            _ => new($"gave no usable response ({kind})", "check the URL and any proxy"),
        };
    }

    private async Task<byte[]> FetchWithRetriesAsync(long firstBlock, long lastBlock, CancellationToken cancellationToken)
    {
        long start = firstBlock << Sidecar.BlockShift;
        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)(Math.Min(sidecar.TextBytes, (lastBlock + 1) << Sidecar.BlockShift) - start));
        for (long attempt = 1; await TryFetchAsync(start, bytes, cancellationToken).ConfigureAwait(false) is Failure failure; attempt++)
        {
            if (!failure.IsTransient || attempt > options.Retries)
            {
                throw new IOException($"{Name} {failure.Cause}{(attempt > 1 ? $", in the last of {attempt} attempts" : "")}; {failure.Remedy}.");
            }

            // The random part keeps the requests of a batch from coming back all at once.
            TimeSpan pause = options.FirstPause * (1L << (int)Math.Min(attempt - 1, 16)) * (1 + (Random.Shared.NextDouble() / 2));
            pause = failure.RetryAfter > pause ? failure.RetryAfter : pause;
            await Task.Delay(pause < LongestPause ? pause : LongestPause, cancellationToken).ConfigureAwait(false);
        }

        return bytes;
    }

    private async Task<Failure?> TryFetchAsync(long start, byte[] bytes, CancellationToken cancellationToken)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        deadline.CancelAfter(options.Timeout);
        using HttpRequestMessage request = CreateRequest(start, bytes.Length);
        Failure? failure;
        try
        {
            using HttpResponseMessage response = await SendAsync(request, deadline.Token).ConfigureAwait(false);
            failure = Inspect(response, start, bytes.Length) ?? await ReadBodyAsync(response, bytes, deadline).ConfigureAwait(false);
        }
        catch (Exception error) when (error is OperationCanceledException or HttpRequestException or (IOException and not IndexFormatException))
        {
            cancellationToken.ThrowIfCancellationRequested();
            failure = deadline.IsCancellationRequested || error is OperationCanceledException
                ? new Failure("timed out", "check the server, or allow it more time", IsTransient: true)
                : Explain(error);
        }

        return failure;
    }

    private Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        using var callback = new Callback(this);
        return _client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellationToken);
    }

    private HttpRequestMessage CreateRequest(long start, int length)
    {
        var request = new HttpRequestMessage(HttpMethod.Get, url);
        request.Headers.Range = new RangeHeaderValue(start, start + length - 1);
        request.Headers.AcceptEncoding.Add(new StringWithQualityHeaderValue("identity"));
        if (url.UserInfo is { Length: > 0 } user)
        {
            string credentials = Uri.UnescapeDataString(user.Contains(':', StringComparison.Ordinal) ? user : user + ":");
            request.Headers.Authorization = new AuthenticationHeaderValue("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes(credentials)));
        }

        return request;
    }

    private Failure? Inspect(HttpResponseMessage response, long start, int length)
    {
        HttpContentHeaders content = response.Content.Headers;
        int status = (int)response.StatusCode;
        if (status is not (200 or 206 or 416))
        {
            return Failure.OfStatus(status, response.Headers.RetryAfter);
        }

        if (content.ContentEncoding.Any(coding => !coding.Equals("identity", StringComparison.OrdinalIgnoreCase)))
        {
            return new Failure("is served with a Content-Encoding, so its ranges are not the file's", "store and serve the file uncompressed");
        }

        // A server may answer a range that is the whole file with the whole file.
        if (response.StatusCode == HttpStatusCode.OK && (length != sidecar.TextBytes || content.ContentLength is null))
        {
            return new Failure("ignores Range requests", "serve the file from a server that supports them, or download it");
        }

        ContentRangeHeaderValue? range = status == 200 ? null : content.ContentRange;
        sidecar.RequireSize((status == 200 ? content.ContentLength : range?.Length) ?? sidecar.TextBytes, Name);
        if (status == 416)
        {
            throw sidecar.Changed(Name, "it is shorter");
        }

        if (status == 206 && (range is not { Unit: "bytes" } || range.From != start || range.To != start + length - 1))
        {
            return new Failure($"sent another Content-Range than the bytes {start}-{start + length - 1} that were asked for", "check the server and any proxy");
        }

        // The checksums cover the bytes fetched. The tag also tells of a change elsewhere in the file.
        return response.Headers.ETag?.Tag is string tag && (Interlocked.CompareExchange(ref _entityTag, tag, null) ?? tag) != tag
            ? throw new IndexFormatException(FormatProblem.Damaged, $"{Name} has changed since it was first read (its ETag differs); open the index again, or build it again if the text is new.")
            : null;
    }

    private async Task<Failure?> ReadBodyAsync(HttpResponseMessage response, byte[] bytes, CancellationTokenSource deadline)
    {
        using Stream body = await response.Content.ReadAsStreamAsync(deadline.Token).ConfigureAwait(false);
        for (int filled = 0, count; filled < bytes.Length; filled += count)
        {
            // The clock restarts for each 64 KiB, so a large window may take long, but a trickle may not.
            deadline.CancelAfter(options.Timeout);
            Memory<byte> piece = bytes.AsMemory(filled, Math.Min(1 << 16, bytes.Length - filled));
            count = await body.ReadAtLeastAsync(piece, piece.Length, throwOnEndOfStream: false, deadline.Token).ConfigureAwait(false);
            if (count < piece.Length)
            {
                return Failure.ShortBody;
            }
        }

        return null;
    }

    /// <summary>Why an attempt failed. The cause completes a sentence that starts with the URL.</summary>
    private sealed record Failure(string Cause, string Remedy, bool IsTransient = false, TimeSpan RetryAfter = default)
    {
        public static Failure ShortBody { get; } = new("ended its response early", "check the server and the network", IsTransient: true);

        public static Failure OfStatus(int status, RetryConditionHeaderValue? retry) => status switch
        {
            408 or 429 or 500 or 502 or 503 or 504 =>
                new($"answered with status {status}", "try again later", IsTransient: true, retry?.Delta ?? (retry?.Date - DateTimeOffset.UtcNow) ?? default),
            401 or 403 => new($"answered with status {status}", "check the credentials, and that a presigned URL has not expired"),
            _ => new($"answered with status {status}", "check the URL"),
        };
    }
}
