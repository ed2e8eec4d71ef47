using HighPerfPrefix.Http;

namespace HighPerfPrefix;

/// <summary>How an index fetches its text file over HTTP.</summary>
/// <example>
/// <code>
/// static PrefixIndex OpenPatiently(string sidecar, Uri text) =>
///     PrefixIndex.Open(sidecar, ExternalKeys.FromUrl(text, new HttpKeyOptions { Timeout = TimeSpan.FromMinutes(2), Retries = 5 }));
/// </code>
/// </example>
public sealed record HttpKeyOptions
{
    /// <summary>
    /// How long a request may wait for its response, and then for each 64 KiB of the body. The default is 30 seconds.
    /// <see cref="Timeout.InfiniteTimeSpan"/> sets no limit.
    /// </summary>
    public TimeSpan Timeout
    {
        get;
        init
        {
            if (value != System.Threading.Timeout.InfiniteTimeSpan)
            {
                ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(value, TimeSpan.Zero, nameof(Timeout));
                ArgumentOutOfRangeException.ThrowIfGreaterThan(value, TimeSpan.FromMilliseconds(int.MaxValue), nameof(Timeout));
            }

            field = value;
        }
    } = TimeSpan.FromSeconds(30);

    /// <summary>How often a request is repeated after a time-out, a lost connection or a status that means "later". The default is 3.</summary>
    public int Retries
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value, nameof(Retries));
            field = value;
        }
    } = 3;

    /// <summary>
    /// Headers to send, each as <c>Name: value</c>. No error shows their values, and only a User-Agent follows a redirect
    /// to another origin. They cannot be combined with <see cref="HttpClient"/>.
    /// </summary>
    /// <example>
    /// <code>
    /// static HttpKeyOptions WithToken(string token) => new() { Headers = [$"Authorization: Bearer {token}"] };
    /// </code>
    /// </example>
    public IReadOnlyList<string> Headers
    {
        get;
        init
        {
            ArgumentNullException.ThrowIfNull(value, nameof(Headers));
            field = RequestHeaders.Checked(value);
        }
    } = [];

    /// <summary>
    /// Your own client, for certificates, a proxy or tokens that change. It follows redirects by its own rules, and stays yours
    /// to dispose. By default the index makes one.
    /// </summary>
    public HttpClient? HttpClient { get; init; }

    /// <summary>A client over <see cref="RangeRequester.CreateHandler"/> that serves as the index's own, but outlives it.</summary>
    internal HttpClient? SharedClient { get; init; }

    /// <summary>That of the manifest or the sidecar which names this file, so that one disposal ends the requests for all of them.</summary>
    internal CancellationTokenSource? SharedClosing { get; init; }

    /// <summary>The pause before the first retry, which doubles with each further one.</summary>
    internal TimeSpan FirstPause { get; init; } = TimeSpan.FromMilliseconds(100);

    /// <summary>Waits out a pause.</summary>
    internal Func<TimeSpan, CancellationToken, Task> Delay { get; init; } = Task.Delay;

    /// <summary>The options or the defaults, if they and the URL can be used.</summary>
    internal static HttpKeyOptions CheckedFor(Uri url, HttpKeyOptions? options)
    {
        ArgumentNullException.ThrowIfNull(url);
        if (options is { HttpClient: not null, Headers.Count: > 0 })
        {
            throw new ArgumentException(
                "Your own HttpClient could carry Headers through a redirect to another origin; set them on that client, or leave it out.",
                nameof(options));
        }

        return url is { IsAbsoluteUri: true, Scheme: "http" or "https" }
            ? options ?? new HttpKeyOptions()
            : throw new ArgumentException("The URL must start with http:// or https://; for an object store, use a presigned URL.", nameof(url));
    }
}
