using HighPerfPrefix.Http;

namespace HighPerfPrefix.Native;

/// <summary>
/// A sidecar's text behind a URL. All indexes share two clients that are never disposed, so that a forked child
/// which closes an index leaves its parent's connections alone.
/// </summary>
internal static unsafe class RemoteKeys
{
    private static readonly HttpClient Direct = CreateClient(useProxy: false);
    private static readonly HttpClient Proxied = CreateClient(useProxy: true);

    public static ExternalKeys Of(COpenOptions options)
    {
        if (!Uri.TryCreate(Marshal.PtrToStringUTF8((nint)options.KeysUrl), UriKind.Absolute, out Uri? url))
        {
            throw StatusException.Invalid("The URL of the keys is malformed; give a whole one, which starts with http:// or https://.");
        }

        RequireThreads();
        var defaults = new HttpKeyOptions();
        return ExternalKeys.FromUrl(url, new HttpKeyOptions
        {
            SharedClient = url.IsLoopback ? Direct : Proxied,
            Headers = HeadersOf(options),
            Timeout = options.TimeoutMs == 0 ? defaults.Timeout : TimeSpan.FromMilliseconds(int.CreateSaturating(options.TimeoutMs)),
            Retries = options.MaxAttempts == 0 ? defaults.Retries : int.CreateSaturating(options.MaxAttempts - 1),
        });
    }

    private static string[] HeadersOf(COpenOptions options) => Array.ConvertAll(
        Pointers.Items((nint*)options.Headers, options.HeaderCount, "headers").ToArray(), line => Marshal.PtrToStringUTF8(line) ?? "");

    private static HttpClient CreateClient(bool useProxy) =>
        RangeRequester.CreateClient(new ForkGuard(RangeRequester.CreateHandler(useProxy)));

    // Without the pool, neither a response nor a time-out would ever come.
    private static void RequireThreads()
    {
        if (!Forks.ClaimThreadPool())
        {
            throw new StatusException(
                Status.Unsupported,
                "This process was forked after the library had started its threads, so it cannot read keys from a URL; fork earlier, or spawn a new process.");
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
