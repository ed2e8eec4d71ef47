using System.CommandLine;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Query;

internal sealed class VerifyCommand()
    : IndexCommand("verify", "Check every byte of a table, a suggester, or an index with its shards and external keys, against its checksums.")
{
    public override string Examples => "hpprefix verify words.hpx";

    protected override bool NeedsKeys(ParseResult parsed) => false;

    protected override int Run(PrefixIndex index, ParseResult parsed, Shell shell) =>
        Verify(index, Units.Count(index.KeyCount, "key"), index.Changes.LoggedCount, parsed, shell);

    protected override int Run(PrefixTable table, ParseResult parsed, Shell shell) =>
        Verify(table, Units.Count(table.RowCount, "row"), changes: 0, parsed, shell);

    protected override int Run(Suggester suggester, ParseResult parsed, Shell shell) =>
        Verify(suggester, Units.Count(suggester.EntryCount, "suggestion"), suggester.Entries.LoggedCount, parsed, shell);

    private int Verify(StoredStructure file, string content, long changes, ParseResult parsed, Shell shell)
    {
        file.Verify();
        string note = changes == 0 ? "" : $", with {Units.Count(changes, "change")}";
        shell.Output.WriteLine($"{OperandOf(parsed)}: ok, {content} in {Units.Size(file.SizeInBytes)}{note}");
        return ExitStatus.Success;
    }
}
