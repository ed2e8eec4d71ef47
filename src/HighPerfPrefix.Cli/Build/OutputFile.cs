using System.CommandLine;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Cli.Platform;
using HighPerfPrefix.Files;

namespace HighPerfPrefix.Cli.Build;

/// <summary>The file that a command writes.</summary>
internal static class OutputFile
{
    public const string OptionName = "--output";

    public static Option<string> Option(string helpName, string description) =>
        new(OptionName, "-o") { Description = description, HelpName = helpName, Required = true };

    /// <summary>Refuses an output that is no file, or that would replace an input. A null input is standard input.</summary>
    public static void Check(string output, string?[] inputs)
    {
        if (output is "" or "-")
        {
            throw new CommandException("An index must be written to a file; name one after -o.");
        }

        if (Urls.IsOne(output))
        {
            throw new CommandException("Nothing can be written to a URL; name a file after -o, and then upload it.");
        }

        if (IsAmong(output, inputs))
        {
            throw new CommandException($"{output} is also an input, which the index would replace; name another file after -o.");
        }
    }

    public static bool IsAmong(string output, string?[] inputs) =>
        Identity(output) is string target && inputs.Any(input => Identity(input ?? "/dev/stdin") == target);

    /// <summary>Warns if the file that has taken an older one's place could not be given to that one's owner.</summary>
    public static void CheckOwner(string output, FileOwner? oldOwner, Warnings warnings)
    {
        if (oldOwner is not null && FileOwner.Of(output) is FileOwner newOwner && newOwner != oldOwner)
        {
            warnings.Add(
                Doubt.NewOwner,
                $"{output} now belongs to {newOwner}, since this user may not give it to {oldOwner} as before; " +
                $"if that locks its readers out, run chown {oldOwner} on it as root.");
        }
    }

    private static string? Identity(string path) =>
        !OperatingSystem.IsWindows() ? Libc.RealPath(path) : File.Exists(path) ? Path.GetFullPath(path).ToUpperInvariant() : null;
}
