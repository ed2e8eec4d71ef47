using System.CommandLine;

namespace HighPerfPrefix.Cli.Query;

internal sealed class InfoCommand : IndexCommand
{
    private readonly Option<bool> _json = Flag("--json", "Print one JSON object.");

    public InfoCommand()
        : base("info", "Describe an index or a table and the size of each of its parts, or the rules of a suggester.") => Add(_json);

    public override string Examples => """
        hpprefix info words.hpx
        hpprefix info words.hpx --json | jq .indexBytes
        """;

    protected override bool NeedsKeys(ParseResult parsed) => false;

    protected override int Run(PrefixIndex index, ParseResult parsed, Shell shell)
    {
        shell.Output.WriteLine(parsed.GetValue(_json) ? InfoJson.Of(index.Info) : InfoText.Of(index.Info));
        return ExitStatus.Success;
    }

    protected override int Run(Suggester suggester, ParseResult parsed, Shell shell)
    {
        shell.Output.WriteLine(parsed.GetValue(_json) ? InfoJson.Of(suggester) : InfoText.Of(suggester));
        return ExitStatus.Success;
    }

    protected override int Run(PrefixTable table, ParseResult parsed, Shell shell)
    {
        shell.Output.WriteLine(parsed.GetValue(_json) ? InfoJson.Of(table) : InfoText.Of(table));
        return ExitStatus.Success;
    }
}
