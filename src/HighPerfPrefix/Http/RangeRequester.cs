using System.Net;
using System.Net.Http.Headers;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Http;

/// <summary>
/// Makes one attempt at a range: the request, its redirects and the body, under the time-out.
/// It uses GET alone, since a presigned URL allows no other method.
/// </summary>
internal sealed class RangeRequester(Uri url, ExpectedFile file, HttpKeyOptions options, TrafficMeter meter, object caller) : IDisposable
{
    private const int MaxRedirects = 50;
    private const int BytesPerTimeout = 1 << 16;

    private static readonly FetchFailure NotFollowed = new(
        "answered with a redirect that your HttpClient did not follow", "let it follow redirects, or give the final URL");

    private readonly HttpClient _client = options.HttpClient ?? options.SharedClient ?? CreateClient(CreateHandler(!url.IsLoopback));
    private readonly RequestHeaders _headers = new(url, options);

    public HttpClient Client => _client;

    /// <summary>Leaves redirects to this class, since .NET would drop Authorization at each one and send other secrets anywhere.</summary>
    /// <param name="useProxy">False for loopback, since a proxy named by the environment would take "localhost" for itself.</param>
    public static SocketsHttpHandler CreateHandler(bool useProxy) => new()
    {
        AllowAutoRedirect = false,
        UseProxy = useProxy,
        UseCookies = false,
        MaxResponseDrainSize = 1 << 16,
        PooledConnectionLifetime = TimeSpan.FromMinutes(5),
    };

    public static HttpClient CreateClient(HttpMessageHandler handler) => new(handler) { Timeout = Timeout.InfiniteTimeSpan };

    /// <summary>Fills the buffer, or as much of its start as the server chooses to send.</summary>
    /// <remarks>With <paramref name="hidesRange"/>, the caller's origin is asked for its redirect without being told the range.</remarks>
    public async Task<Attempt> TryFetchAsync(Destination destination, long start, Memory<byte> buffer, bool hidesRange, CancellationToken cancellationToken)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        deadline.CancelAfter(options.Timeout);
        try
        {
            for (int redirects = 0; redirects <= MaxRedirects; redirects++)
            {
                hidesRange &= !destination.HasLeftOrigin;
                using HttpRequestMessage request = CreateRequest(destination, hidesRange ? null : new RangeHeaderValue(start, start + buffer.Length - 1));
                using HttpResponseMessage response = await SendAsync(request, deadline.Token).ConfigureAwait(false);
                if (hidesRange && response.IsSuccessStatusCode)
                {
                    // The redirects end here. This body is the whole file, so it stays unread.
                    hidesRange = false;
                    continue;
                }

                if (!Destination.IsRedirect(response))
                {
                    return await ReceiveAsync(response, destination, start, buffer, deadline).ConfigureAwait(false);
                }

                if (!destination.TryFollow(response, out Destination? next, out FetchFailure? refusal))
                {
                    return new Attempt(destination, refusal);
                }

                // The caller's client may add credentials of its own to any request, so only it can follow a redirect safely.
                if (options.HttpClient is not null)
                {
                    return new Attempt(destination, NotFollowed);
                }

                destination = next;
            }

            return new Attempt(destination, new($"redirects more than {MaxRedirects} times", "check the server for a loop or a login"));
        }
        catch (Exception error)
            when (error is OperationCanceledException or HttpRequestException or (IOException and not IndexFormatException))
        {
            cancellationToken.ThrowIfCancellationRequested();
            bool timedOut = deadline.IsCancellationRequested || error is OperationCanceledException;
            return new Attempt(destination, timedOut ? FetchFailure.TimedOut : FetchFailure.Of(error));
        }
    }

    public void Dispose()
    {
        if (options is { HttpClient: null, SharedClient: null })
        {
            _client.Dispose();
        }
    }

    private HttpRequestMessage CreateRequest(Destination destination, RangeHeaderValue? range)
    {
        var request = new HttpRequestMessage(HttpMethod.Get, destination.Url);
        request.Headers.Range = range;
        request.Headers.AcceptEncoding.Add(new StringWithQualityHeaderValue("identity"));
        _headers.AddTo(request.Headers, destination);
        return request;
    }

    private Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        using var callback = new Callback(caller);
        meter.Add(requests: 1, bytes: 0);
        return _client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellationToken);
    }

    private async Task<Attempt> ReceiveAsync(
        HttpResponseMessage response, Destination destination, long start, Memory<byte> buffer, CancellationTokenSource deadline)
    {
        // The resource ends before the range. Its first byte tells whether it is a file that was cut short or a login page.
        if (response.StatusCode == HttpStatusCode.RequestedRangeNotSatisfiable && start > 0
            && await TryFetchAsync(destination, 0, new byte[1], hidesRange: false, deadline.Token).ConfigureAwait(false) is { Failure: not null } probe)
        {
            return probe;
        }

        var head = new RangeResponse(response);
        bool credentialsWithheld = destination.HasLeftOrigin && _headers.HasCredentials;
        if (head.Inspect(file, destination.Name, start, buffer.Length, credentialsWithheld) is FetchFailure failure)
        {
            return new Attempt(destination, failure);
        }

        int length = (int)Math.Min(head.BodyBytes, buffer.Length);
        return await TryReadBodyAsync(response, buffer[..length], deadline).ConfigureAwait(false)
            ? new Attempt(destination, Failure: null, length)
            : new Attempt(destination, FetchFailure.ShortBody);
    }

    private async Task<bool> TryReadBodyAsync(HttpResponseMessage response, Memory<byte> buffer, CancellationTokenSource deadline)
    {
        using Stream body = await response.Content.ReadAsStreamAsync(deadline.Token).ConfigureAwait(false);
        for (int filled = 0; filled < buffer.Length; filled += BytesPerTimeout)
        {
            // The time-out restarts for each piece of the body, so a large response may take long, but a very slow one still fails.
            deadline.CancelAfter(options.Timeout);
            Memory<byte> piece = buffer.Slice(filled, Math.Min(BytesPerTimeout, buffer.Length - filled));
            int count = await body.ReadAtLeastAsync(piece, piece.Length, throwOnEndOfStream: false, deadline.Token).ConfigureAwait(false);
            meter.Add(requests: 0, count);
            if (count < piece.Length)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Where an attempt ended, and either why it failed or how many bytes it brought, which is at least one.</summary>
    public readonly record struct Attempt(Destination Destination, FetchFailure? Failure, int Bytes = 0)
    {
        /// <summary>Hugging Face is reported to sign a redirect for only the range that was asked for, and for all if none was.</summary>
        public bool MayBeSignedForAnotherRange => Destination.IsRedirected && Failure is { IsForbidden: true };
    }
}
