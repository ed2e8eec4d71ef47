using System.Text;

namespace HighPerfPrefix.Http;

/// <summary>
/// A URL that keeps its escapes as they were written. <see cref="Uri"/> turns <c>%7E</c> into <c>~</c>, which breaks a signature
/// over the URL. So it is given each percent sign escaped once more, does the rest of its work, and that escape is then undone.
/// </summary>
internal sealed class ExactUrl
{
    private const string EscapedPercent = "%25";

    private static readonly UriCreationOptions AsWritten = new() { DangerousDisablePathAndQueryCanonicalization = true };

    private readonly Uri _shielded;

    public ExactUrl(Uri url)
        : this(url, new Uri(Shield(url.OriginalString)))
    {
    }

    private ExactUrl(Uri usual, Uri shielded)
    {
        _shielded = shielded;
        Origin = usual.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);

        // The shielded form has escaped all that a request line cannot hold, so it is safe to send as it is.
        string target = Unshield(shielded.PathAndQuery);
        ForRequest = target == usual.PathAndQuery ? usual : new Uri(Origin + target, AsWritten);
    }

    public Uri ForRequest { get; }

    /// <summary>The scheme, host and port (RFC 9110, section 4.3.1).</summary>
    public string Origin { get; }

    public string Path => Unshield(_shielded.AbsolutePath);

    public bool IsEncrypted => _shielded.Scheme == Uri.UriSchemeHttps;

    /// <summary>Where a reference leads from here, or null if that is no http or https URL.</summary>
    public ExactUrl? Resolve(string reference) =>
        Uri.TryCreate(_shielded, Shield(reference), out Uri? shielded) && shielded.Scheme is "http" or "https"
            && Uri.TryCreate(Unshield(shielded.AbsoluteUri), UriKind.Absolute, out Uri? usual)
            ? new ExactUrl(usual, shielded)
            : null;

    private static string Shield(string text)
    {
        var shielded = new StringBuilder();
        for (int i = 0; i < text.Length; i++)
        {
            // A percent sign that starts no escape stands for itself, and must stay escaped.
            shielded.Append(text[i]).Append(text[i] != '%' ? "" : Uri.IsHexEncoding(text, i) ? "25" : "2525");
        }

        return shielded.ToString();
    }

    private static string Unshield(string text) => text.Replace(EscapedPercent, "%", StringComparison.Ordinal);
}
