using System.CommandLine;
using System.CommandLine.Help;

namespace HighPerfPrefix.Cli;

/// <summary>Prints the version, or the parser's help followed by examples.</summary>
internal static class Help
{
    private const string Overview = """
        hpprefix build words.txt -o words.hpx
        hpprefix count words.hpx pre
        hpprefix search words.hpx pre --limit 10
        hpprefix search --help
        """;

    private const string ExitStatuses =
        "Exit status: 0, or 1 when no key is listed or one that was asked for is missing, or 2 on an error, or 75 when another writer has the file.";

    public static int Show(ParseResult parsed, Shell shell)
    {
        using var text = new StringWriter();
        parsed.Invoke(new InvocationConfiguration { Output = text, Error = text });
        shell.Output.WriteLine(text.ToString().TrimEnd());
        if (parsed.Action is HelpAction)
        {
            string examples = (parsed.CommandResult.Command as Subcommand)?.Examples ?? Overview;
            shell.Output.WriteLine($"\nExamples:\n  {examples.ReplaceLineEndings("\n  ")}\n\n{ExitStatuses}");
        }

        return ExitStatus.Success;
    }
}
