using System.CommandLine;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Files;

namespace HighPerfPrefix.Cli.Build;

/// <summary>A command that writes the file named after -o, and prints a summary.</summary>
internal abstract class WritingCommand(string name, string description) : Subcommand(name, description)
{
    public sealed override int Run(ParseResult parsed, Shell shell)
    {
        try
        {
            // Warnings wait until the progress bar is gone, and give way to an error.
            var warnings = new Warnings();
            string output = parsed.GetRequiredValue<string>(OutputFile.OptionName);
            FileOwner? oldOwner = FileOwner.Of(output);
            shell.Output.WriteLine(Build(parsed, shell, warnings));
            if (oldOwner is not null && FileOwner.Of(output) is FileOwner newOwner && newOwner != oldOwner)
            {
                warnings.Add(
                    Doubt.NewOwner,
                    $"{output} now belongs to {newOwner}, since this user may not give it to {oldOwner} as before; " +
                    $"if that locks its readers out, run chown {oldOwner} on it as root.");
            }

            warnings.Tell(shell);
            return ExitStatus.Success;
        }
        catch (ValueConflictException conflict)
        {
            throw PayloadOptions.Explain(conflict);
        }
    }

    /// <summary>The library's own sentence, less the name of a C# parameter.</summary>
    protected static CommandException Explain(ArgumentException refusal) => new(refusal.Message.Split(" (Parameter '")[0]);

    /// <summary>Returns the summary.</summary>
    protected abstract string Build(ParseResult parsed, Shell shell, Warnings warnings);
}
