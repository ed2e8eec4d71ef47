using System.CommandLine;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Files;
using HighPerfPrefix.Format;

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
            using FileLock? old = KeepEditorsOut(output, shell);
            if (old is not null && HasChanges(output) && !OutputFile.IsAmong(output, IndexesRead(parsed)))
            {
                warnings.Add(
                    Doubt.ReplacedChanges,
                    $"{output} had changes that were made since its build, and the new file replaces them; " +
                    "if its inputs lack them, make them again with add and remove.");
            }

            FileOwner? oldOwner = FileOwner.Of(output);
            shell.Output.WriteLine(Build(parsed, shell, warnings));
            OutputFile.CheckOwner(output, oldOwner, warnings);
            warnings.Tell(shell);
            return ExitStatus.Success;
        }
        catch (ValueConflictException conflict)
        {
            throw PayloadOptions.Explain(conflict);
        }
    }

    /// <summary>Returns the summary.</summary>
    protected abstract string Build(ParseResult parsed, Shell shell, Warnings warnings);

    /// <summary>The indexes whose changes go into the result.</summary>
    protected virtual string?[] IndexesRead(ParseResult parsed) => [];

    /// <summary>The library would take this lock later. From here on, no commit can slip in after the old file has been looked at.</summary>
    private static FileLock? KeepEditorsOut(string output, Shell shell)
    {
        try
        {
            return FileLock.ForReplacing(output, TimeSpan.Zero, CancellationToken.None);
        }
        catch (FileBusyException)
        {
            using var progress = new ProgressBar(shell);
            progress.ShowWaiting(output);
            return FileLock.ForReplacing(output, CancellationToken.None);
        }
    }

    private static bool HasChanges(string path)
    {
        try
        {
            using var file = IndexFile.Open(path);
            return file.Commits?.Length > 0;
        }
        catch (IOException)
        {
            // A build may replace any file, and is the remedy for a damaged one.
            return false;
        }
    }
}
