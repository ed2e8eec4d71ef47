using System.CommandLine;

namespace HighPerfPrefix.Cli.Options;

/// <summary>A sidecar's text file. Its path is null if it has a URL.</summary>
internal sealed record SidecarText(ExternalKeys Keys, string? Path);

/// <summary>The option that says where a sidecar's text file is now.</summary>
internal sealed class KeysFromOption : Option<string>
{
    // Other users can see a command line, and a presigned URL is a credential.
    private const string Variable = "HPPREFIX_KEYS_FROM";

    public KeysFromOption()
        : base("--keys-from")
    {
        Description = $"Where the text file of an index with external keys is now. The default is ${Variable}, or else its place at the build.";
        HelpName = "PATH|URL";
    }

    /// <summary>Null if neither the option nor the variable names a place.</summary>
    public SidecarText? Read(ParseResult parsed, ReadingOptions reading) =>
        (parsed.GetValue(this) ?? (Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } value ? value : null)) switch
        {
            null => null,
            "" => throw new CommandException("--keys-from is empty; name a file or a URL."),
            string path when !path.Contains("://", StringComparison.Ordinal) => new(ExternalKeys.FromFile(path), path),
            string text when Uri.TryCreate(text, UriKind.Absolute, out Uri? url) && url.Scheme is "http" or "https" =>
                new(ExternalKeys.FromUrl(url, reading.Http(parsed)), Path: null),
            _ => throw new CommandException("The URL of the keys is not a valid http or https URL; correct it, and for an object store use a presigned one."),
        };
}
