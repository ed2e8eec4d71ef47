using System.Diagnostics.CodeAnalysis;
using System.Net.Http.Headers;

namespace HighPerfPrefix.Http;

/// <summary>Where a request goes: the URL that the caller gave, or one that redirects led to from there.</summary>
internal sealed class Destination
{
    private readonly ExactUrl _url;
    private readonly string _givenName;

    public Destination(Uri url)
    {
        _url = new ExactUrl(url);
        _givenName = _url.Origin + _url.Path;
    }

    private Destination(ExactUrl url, Destination previous)
    {
        _url = url;
        _givenName = previous._givenName;
        IsRedirected = true;
        HasLeftOrigin = previous.HasLeftOrigin || url.Origin != previous._url.Origin;
    }

    public Uri Url => _url.ForRequest;

    public bool IsRedirected { get; }

    /// <summary>Stays true on the way back, or another origin could choose what is requested with the caller's credentials.</summary>
    public bool HasLeftOrigin { get; }

    /// <summary>For errors. A user, a password and a query grant access and are left out, and so is a redirect's path, which may.</summary>
    public string Name => IsRedirected ? $"{_givenName} (redirected to {_url.Origin})" : _givenName;

    public static bool IsRedirect(HttpResponseMessage response) => (int)response.StatusCode is 300 or 301 or 302 or 303 or 307 or 308;

    public bool TryFollow(
        HttpResponseMessage redirect, [NotNullWhen(true)] out Destination? next, [NotNullWhen(false)] out FetchFailure? refusal)
    {
        (next, refusal) = (null, null);
        if (!redirect.Headers.NonValidated.TryGetValues("Location", out HeaderStringValues locations)
            || locations.FirstOrDefault() is not { Length: > 0 } location || _url.Resolve(location) is not ExactUrl target)
        {
            refusal = new FetchFailure("answered with a redirect that names no http or https URL", "check the URL and the server");
            return false;
        }

        if (_url.IsEncrypted && !target.IsEncrypted)
        {
            refusal = new FetchFailure(
                $"redirects from https to {target.Origin}, which is refused because http is not encrypted",
                "have the server redirect to https, or give the http URL yourself");
            return false;
        }

        next = new Destination(target, this);
        return true;
    }
}
