using System.CommandLine;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Query;

internal sealed class VerifyCommand()
    : IndexCommand("verify", "Check every byte of a table, a suggester, or an index with its shards and external keys, against its checksums.")
{
    public override string Examples => "hpprefix verify words.hpx";

    protected override bool NeedsKeys(ParseResult parsed) => false;

    protected override int Run(PrefixIndex index, ParseResult parsed, Shell shell) => Verify(index, Units.Count(index.KeyCount, "key"), parsed, shell);

    protected override int Run(PrefixTable table, ParseResult parsed, Shell shell) => Verify(table, Units.Count(table.RowCount, "row"), parsed, shell);

    protected override int Run(Suggester suggester, ParseResult parsed, Shell shell) =>
        Verify(suggester, Units.Count(suggester.EntryCount, "suggestion"), parsed, shell);

    private int Verify(StoredStructure file, string content, ParseResult parsed, Shell shell)
    {
        file.Verify();
        shell.Output.WriteLine($"{OperandOf(parsed)}: ok, {content} in {Units.Size(file.SizeInBytes)}");
        return ExitStatus.Success;
    }
}
