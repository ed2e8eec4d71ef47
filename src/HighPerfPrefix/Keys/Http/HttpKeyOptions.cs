namespace HighPerfPrefix;

/// <summary>How an index fetches its text file over HTTP.</summary>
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

    /// <summary>Your own client, for headers, certificates or a proxy. It stays yours to dispose. By default the index makes one.</summary>
    public HttpClient? HttpClient { get; init; }

    /// <summary>The pause before the first retry, which doubles with each further one.</summary>
    internal TimeSpan FirstPause { get; init; } = TimeSpan.FromMilliseconds(100);
}
