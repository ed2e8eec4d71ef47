using System.CommandLine;
using HighPerfPrefix.Cli.Query;

namespace HighPerfPrefix.Cli.Options;

/// <summary>The options that say where a sidecar's text file is now.</summary>
internal sealed class KeysFromOptions
{
    // Other users can see a command line, and a presigned URL is a credential.
    private const string Variable = "HPPREFIX_KEYS_FROM";

    private readonly Option<string> _keysFrom = new("--keys-from")
    {
        Description = $"Where the text file of an index with external keys is now. The default is ${Variable}, or else its place at the build.",
        HelpName = "PATH|URL",
    };

    private readonly Option<long?> _timeout = Subcommand.WholeNumber("--timeout", "The seconds that a request to the URL may stall, 30 by default.", least: 1);
    private readonly Option<long?> _retries = Subcommand.WholeNumber("--retries", "How often a failed request is repeated, 3 by default.");
    private readonly HeadersOption _headers = new();

    public Option[] All => [_keysFrom, _timeout, _retries, _headers];

    public PrefixIndex Open(string path, bool isSidecar, ParseResult parsed)
    {
        string? place = parsed.GetValue(_keysFrom) ?? (Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } value ? value : null);
        bool isUrl = place?.Contains("://", StringComparison.Ordinal) == true;
        if (!isUrl && (parsed.Has(_timeout) || parsed.Has(_retries) || parsed.Has(_headers)))
        {
            throw new CommandException("--timeout, --retries and --headers apply to a URL; give one after --keys-from, or leave them out.");
        }

        if (place is null)
        {
            return IndexFiles.Open(path);
        }

        ExternalKeys keys = isUrl
            ? FromUrl(place, parsed)
            : place is "" ? throw new CommandException("--keys-from is empty; name a file or a URL.") : ExternalKeys.FromFile(place);
        return isSidecar ? IndexFiles.OpenSidecar(path, keys, isUrl ? null : place)
            : parsed.Has(_keysFrom)
            ? throw new CommandException($"{path} is not an index of one external text file; leave out --keys-from, or build it with --keys external.")
            : IndexFiles.Open(path);
    }

    private ExternalKeys FromUrl(string text, ParseResult parsed)
    {
        if (!Uri.TryCreate(text, UriKind.Absolute, out Uri? url) || url.Scheme is not ("http" or "https"))
        {
            throw new CommandException("The URL of the keys is not a valid http or https URL; correct it, and for an object store use a presigned one.");
        }

        var defaults = new HttpKeyOptions();
        return ExternalKeys.FromUrl(url, _headers.AddTo(defaults, parsed) with
        {
            Timeout = parsed.GetValue(_timeout) is long seconds ? TimeSpan.FromSeconds(Math.Min(seconds, int.MaxValue / 1000)) : defaults.Timeout,
            Retries = int.CreateSaturating(parsed.GetValue(_retries) ?? defaults.Retries),
        });
    }
}
