using System.CommandLine;
using HighPerfPrefix.Cli.Platform;

namespace HighPerfPrefix.Cli.Options;

/// <summary>HTTP headers for a URL. They come from a file or a variable, since other users can see a command line.</summary>
internal sealed class HeadersOption : Option<string>
{
    private const string Variable = "HPPREFIX_HEADERS";

    public HeadersOption()
        : base("--headers")
    {
        Description = $"A file of HTTP headers for the URL, with \"Name: value\" on each line. The default is the lines of ${Variable}.";
        HelpName = "FILE";
    }

    public HttpKeyOptions AddTo(HttpKeyOptions options, ParseResult parsed)
    {
        string? path = parsed.GetValue(this);
        string text = path is null ? Environment.GetEnvironmentVariable(Variable) ?? "" : ReadFile(path);
        try
        {
            return options with { Headers = text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) };
        }
        catch (ArgumentException error)
        {
            throw new CommandException($"{path ?? Variable}: {error.Message}");
        }
    }

    private static string ReadFile(string path)
    {
        try
        {
            return File.ReadAllText(InputPath.ForOpening(path));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // This may be the header itself, as curl takes it, and then the message must not repeat it.
            throw Path.IsPathRooted(path) || !path.Contains(':', StringComparison.Ordinal)
                ? CommandException.CannotRead(path, error)
                : new CommandException($"--headers takes a file, not a header; put the header in a file, or in {Variable}.");
        }
    }
}
