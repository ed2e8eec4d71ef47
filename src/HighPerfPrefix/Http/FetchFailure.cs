using System.Net.Sockets;

namespace HighPerfPrefix.Http;

/// <summary>Why an attempt at a range failed. The cause completes a sentence that starts with the URL.</summary>
internal sealed record FetchFailure(string Cause, string Remedy, bool IsTransient = false, TimeSpan RetryAfter = default)
{
    /// <summary>Whether the status was 403.</summary>
    public bool IsForbidden { get; init; }

    /// <summary>The time until a quota of requests is renewed. No retry can succeed sooner.</summary>
    public TimeSpan QuotaWait { get; init; }

    public static FetchFailure ShortBody { get; } = new("ended its response early", "check the server and the network", IsTransient: true);

    public static FetchFailure TimedOut { get; } = new("timed out", "check the server, or allow it more time", IsTransient: true);

    // The error's own message is left out, because a handler may have put the whole URL in it.
    public static FetchFailure Of(Exception error)
    {
        var socket = error.GetBaseException() as SocketException;
        HttpRequestError kind = error switch
        {
            HttpRequestException request => request.HttpRequestError,
            HttpIOException body => body.HttpRequestError,
            _ => HttpRequestError.Unknown,
        };
        return kind switch
        {
            HttpRequestError.NameResolutionError =>
                new("names a host that was not found", "check the URL", IsTransient: socket?.SocketErrorCode == SocketError.TryAgain),
            HttpRequestError.SecureConnectionError when socket is null =>
                new("refused a secure connection, or is not trusted", "check its certificate"),
            HttpRequestError.ResponseEnded => ShortBody,
            HttpRequestError.Unknown or HttpRequestError.ConnectionError
                or HttpRequestError.SecureConnectionError or HttpRequestError.HttpProtocolError => Unreachable(socket),
            _ => new($"gave no usable response ({kind})", "check the URL and any proxy"),
        };
    }

    private static FetchFailure Unreachable(SocketException? socket) => new(
        $"could not be reached ({socket?.SocketErrorCode.ToString() ?? "the connection failed"})",
        "check the URL and the network",
        IsTransient: true);
}
