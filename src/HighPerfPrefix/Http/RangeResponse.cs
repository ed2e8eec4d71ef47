using System.Net;
using System.Net.Http.Headers;

namespace HighPerfPrefix.Http;

/// <summary>
/// Judges the head of the response to a range request. ETags play no part: mirrors of one file give different ones,
/// and the caller's checksums cover every byte that is used.
/// </summary>
internal readonly struct RangeResponse(HttpResponseMessage response)
{
    private const string GiveFinalUrl = "credentials do not follow a redirect to another origin, so give the final URL if it needs them";
    private const string CheckCredentials = "check the credentials, and that a presigned URL has not expired";

    private static readonly FetchFailure WebPage = new(
        "answered with a web page, perhaps a login page, in place of the file",
        "give the URL of the file itself, with any credentials that it needs");

    private static readonly FetchFailure Encoded = new(
        "is served with a Content-Encoding, so its ranges are not the file's", "store and serve the file uncompressed");

    // A cache that supports ranges may still answer one request with the whole file, while it fetches that itself.
    private static readonly FetchFailure IgnoresRanges = new(
        "ignores Range requests", "serve the file from a server that supports them, or download it", IsTransient: true);

    /// <summary>The bytes in the body of a response that has passed. A server may send fewer than were asked for.</summary>
    public long BodyBytes => (IsWholeFile ? Content.ContentLength : Content.ContentRange!.To - Content.ContentRange.From + 1)!.Value;

    private HttpContentHeaders Content => response.Content.Headers;

    private bool IsWholeFile => response.StatusCode == HttpStatusCode.OK;

    private long? FileBytes => IsWholeFile ? Content.ContentLength : Content.ContentRange?.Length;

    private bool IsHtml => Content.ContentType?.MediaType?.ToUpperInvariant() is "TEXT/HTML" or "APPLICATION/XHTML+XML";

    // Object stores repeat whatever label a file was uploaded with, such as aws-chunked or utf-8, over bytes that are unchanged.
    private bool IsCompressed =>
        Content.ContentEncoding.Any(coding => coding.ToUpperInvariant() is "GZIP" or "X-GZIP" or "DEFLATE" or "COMPRESS" or "BR" or "ZSTD");

    /// <summary>Returns null if the body starts with the bytes that were asked for.</summary>
    /// <exception cref="IndexFormatException">The file has another size than expected.</exception>
    public FetchFailure? Inspect(ExpectedFile file, string name, long start, int length, bool credentialsWithheld)
    {
        bool isPastEnd = response.StatusCode == HttpStatusCode.RequestedRangeNotSatisfiable;
        if (file.Bytes is null && (isPastEnd || (IsWholeFile && FileBytes == 0)))
        {
            return new FetchFailure("is empty", "upload it again");
        }

        if (isPastEnd)
        {
            file.RequireSize(FileBytes, name);
            throw file.Changed(name, "it is shorter");
        }

        if (response.StatusCode is not (HttpStatusCode.OK or HttpStatusCode.PartialContent))
        {
            return FailureOfStatus(credentialsWithheld);
        }

        // A server may take the file itself for HTML, so the type alone proves nothing.
        if (IsHtml && (FileBytes is null || FileBytes != file.Bytes) && (IsWholeFile || (FileBytes is not null && file.Bytes is not null)))
        {
            return WebPage;
        }

        if (IsCompressed)
        {
            return Encoded;
        }

        // A server may answer a range that is the whole file with the whole file.
        if (IsWholeFile && (start != 0 || FileBytes is null or 0 || length < (file.Bytes ?? FileBytes)))
        {
            return IgnoresRanges;
        }

        file.RequireSize(FileBytes, name);
        return IsWholeFile || StartsAt(start) ? null : new FetchFailure(
            $"sent another Content-Range than the bytes {start}-{start + length - 1} that were asked for",
            "check the server and any proxy");
    }

    // Range units are case-insensitive (RFC 9110, section 14.1). The last test keeps BodyBytes from overflowing.
    private bool StartsAt(long start) => Content.ContentRange is { } range
        && range.Unit.Equals("bytes", StringComparison.OrdinalIgnoreCase) && range.From == start && range.To < long.MaxValue;

    private FetchFailure FailureOfStatus(bool credentialsWithheld)
    {
        int status = (int)response.StatusCode;
        string cause = $"answered with status {status}";
        RetryConditionHeaderValue? retry = response.Headers.RetryAfter;
        return status switch
        {
            429 when retry is null && RateLimit.TimeToRenewal(response.Headers) is TimeSpan wait =>
                new($"{cause}, and allows no more requests for {wait.TotalSeconds} s", "try again then, or allow it that much time", IsTransient: true)
                {
                    QuotaWait = wait,
                },

            // 520 to 524 are Cloudflare's for a server behind it that fails, and 618 is GitHub's for a signed link that has expired.
            408 or 429 or 500 or 502 or 503 or 504 or (>= 520 and <= 524) or 618 =>
                new(cause, "try again later", IsTransient: true, retry?.Delta ?? (retry?.Date - DateTimeOffset.UtcNow) ?? default),
            401 or 403 => new(cause, credentialsWithheld ? GiveFinalUrl : CheckCredentials) { IsForbidden = status == 403 },
            511 => new($"{cause}, the login page of a network", "log in to the network first"),
            _ => new(cause, "check the URL"),
        };
    }
}
