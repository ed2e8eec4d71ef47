using System.CommandLine;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Platform;

namespace HighPerfPrefix.Cli;

/// <summary>Runs one command, and turns its outcome into an exit status and at most one sentence.</summary>
internal static class Program
{
    public static int Run(string[] arguments, Shell shell)
    {
        try
        {
            ArgumentText.RequireUtf8(arguments);
            try
            {
                ParseResult parsed = CommandLineParser.Parse(arguments);
                return parsed.Action is null ? ((Subcommand)parsed.CommandResult.Command).Run(parsed, shell) : Help.Show(parsed, shell);
            }
            finally
            {
                // The answers that came before an error still stand.
                shell.Output.Flush();
            }
        }
        catch (ClosedPipeException)
        {
            return ExitStatus.Success;
        }
        catch (OperationCanceledException)
        {
            return ExitStatus.Interrupted;
        }
        catch (FileBusyException busy)
        {
            shell.TellSentence(busy.Message.Replace("allow a longer wait", "raise --timeout", StringComparison.Ordinal));
            return ExitStatus.Busy;
        }
        catch (Exception error) when (error is CommandException or IOException or UnauthorizedAccessException or PlatformNotSupportedException)
        {
            return Fail(shell, Urls.HideSecrets(error.Message, arguments));
        }
        catch (NotOfferedException refusal)
        {
            return Fail(shell, ReadingOptions.Explain(refusal));
        }
        catch (OutOfMemoryException)
        {
            return Fail(shell, "There is not enough memory; free some, or give build a lower --memory.");
        }
    }

    private static int Main(string[] arguments)
    {
        if (!OperatingSystem.IsWindows())
        {
            Libc.IgnoreFileSizeSignal();
        }

        return Run(arguments, Shell.OfThisProcess());
    }

    private static int Fail(Shell shell, string sentence)
    {
        shell.TellSentence(sentence);
        return ExitStatus.Error;
    }
}
