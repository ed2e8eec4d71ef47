using HighPerfPrefix.Http;

namespace HighPerfPrefix.Native;

/// <summary>
/// A file or a sidecar's text behind a URL. All indexes share two clients that are never disposed, so that a forked child
/// which closes an index leaves its parent's connections alone.
/// </summary>
internal static unsafe class Urls
{
    private static readonly HttpClient Direct = CreateClient(useProxy: false);
    private static readonly HttpClient Proxied = CreateClient(useProxy: true);

    public static ExternalKeys KeysOf(COpenOptions options)
    {
        Uri url = Parse(options.KeysUrl, "the keys");
        return ExternalKeys.FromUrl(url, OptionsOf(url, options.Headers, options.HeaderCount, options.TimeoutMs, options.MaxAttempts));
    }

    public static RemoteFile FileOf(CRemote remote)
    {
        Uri url = Parse(remote.Url, "the file");
        return RemoteFile.FromUrl(url, OptionsOf(url, remote.Headers, remote.HeaderCount, remote.TimeoutMs, remote.MaxAttempts));
    }

    private static Uri Parse(sbyte* text, string subject) => Uri.TryCreate(Marshal.PtrToStringUTF8((nint)text), UriKind.Absolute, out Uri? url)
        ? url
        : throw StatusException.Invalid($"The URL of {subject} is malformed; give a whole one, which starts with http:// or https://.");

    private static HttpKeyOptions OptionsOf(Uri url, sbyte** headers, nuint headerCount, uint timeoutMs, uint maxAttempts)
    {
        RequireThreads();
        var defaults = new HttpKeyOptions();
        return new HttpKeyOptions
        {
            SharedClient = url.IsLoopback ? Direct : Proxied,
            Headers = Array.ConvertAll(Pointers.Items((nint*)headers, headerCount, nameof(headers)).ToArray(), line => Marshal.PtrToStringUTF8(line) ?? ""),
            Timeout = timeoutMs == 0 ? defaults.Timeout : TimeSpan.FromMilliseconds(int.CreateSaturating(timeoutMs)),
            Retries = maxAttempts == 0 ? defaults.Retries : int.CreateSaturating(maxAttempts - 1),
        };
    }

    private static HttpClient CreateClient(bool useProxy) =>
        RangeRequester.CreateClient(new ForkGuard(RangeRequester.CreateHandler(useProxy)));

    // Without the pool, neither a response nor a time-out would ever come.
    private static void RequireThreads()
    {
        if (!Forks.ClaimThreadPool())
        {
            throw new StatusException(
                Status.Unsupported,
                "This process was forked after the library had started its threads, so it cannot read from a URL; fork earlier, or spawn a new process.");
        }
    }

    private sealed class ForkGuard(HttpMessageHandler inner) : DelegatingHandler(inner)
    {
        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            RequireThreads();
            return base.SendAsync(request, cancellationToken);
        }
    }
}
