using System.Net.Http.Headers;
using System.Text;

namespace HighPerfPrefix.Http;

/// <summary>The headers that say who is asking: a User-Agent, the URL's user and password, and the caller's own.</summary>
internal sealed class RequestHeaders
{
    private const string UserAgent = "User-Agent";
    private const string Authorization = "Authorization";

    private static readonly string Product = $"HighPerfPrefix/{typeof(RequestHeaders).Assembly.GetName().Version!.ToString(3)}";

    /// <summary>These decide which bytes come back, or announce a body that a GET does not have.</summary>
    private static readonly string[] Reserved = ["Range", "If-Range", "Accept-Encoding", "Transfer-Encoding"];

    private readonly List<Header> _headers;

    public RequestHeaders(Uri url, HttpKeyOptions options)
    {
        _headers = [.. options.Headers.Select(Parse)];
        if (options.HttpClient?.DefaultRequestHeaders.Contains(UserAgent) != true)
        {
            AddUnlessGiven(UserAgent, Product);
        }

        if (url.UserInfo is { Length: > 0 } user)
        {
            string credentials = Uri.UnescapeDataString(user.Contains(':', StringComparison.Ordinal) ? user : user + ":");
            AddUnlessGiven(Authorization, $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes(credentials))}");
        }
    }

    public bool HasCredentials => _headers.Exists(header => header.MayBeCredential);

    /// <summary>A checked copy of the caller's lines.</summary>
    /// <exception cref="ArgumentException">A line cannot be sent.</exception>
    public static IReadOnlyList<string> Checked(IEnumerable<string> lines) =>
        [.. lines.Select(Parse).Select(header => $"{header.Name}: {header.Value}")];

    public void AddTo(HttpRequestHeaders request, Destination destination)
    {
        foreach (Header header in _headers.Where(header => !(header.MayBeCredential && destination.HasLeftOrigin)))
        {
            request.TryAddWithoutValidation(header.Name, header.Value);
        }
    }

    // Any part of a malformed line may be the secret, so an error gives only its number.
    private static Header Parse(string? line, int index)
    {
        if (line?.Split(':', 2) is not [string name, string value] || name is "" || !name.All(IsTokenCharacter))
        {
            throw new ArgumentException($"Header {index + 1} does not start with a name and a colon; write it as \"Name: value\".");
        }

        var header = new Header(name, value.Trim(' ', '\t', '\r', '\n'));
        if (!header.Value.All(character => character is '\t' or (>= ' ' and <= '~')))
        {
            throw new ArgumentException(
                $"Header {index + 1} has a line break or another character that is not printable ASCII; remove or encode it.");
        }

        // A request refuses the headers that describe a body, such as Content-Length.
        using var trial = new HttpRequestMessage();
        return Reserved.Any(header.IsNamed) || !trial.Headers.TryAddWithoutValidation(name, header.Value)
            ? throw new ArgumentException($"The header {name} cannot be set on a request for a range; leave it out.")
            : header;
    }

    // RFC 9110, section 5.6.2.
    private static bool IsTokenCharacter(char character) =>
        char.IsAsciiLetterOrDigit(character) || "!#$%&'*+-.^_`|~".Contains(character, StringComparison.Ordinal);

    private void AddUnlessGiven(string name, string value)
    {
        if (!_headers.Exists(header => header.IsNamed(name)))
        {
            _headers.Add(new Header(name, value));
        }
    }

    private readonly record struct Header(string Name, string Value)
    {
        /// <summary>Services put keys under names of their own, so only the User-Agent is known to be harmless.</summary>
        public bool MayBeCredential => !IsNamed(UserAgent);

        public bool IsNamed(string name) => Name.Equals(name, StringComparison.OrdinalIgnoreCase);
    }
}
