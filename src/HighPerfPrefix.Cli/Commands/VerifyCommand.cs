using System.CommandLine;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Commands;

internal sealed class VerifyCommand() : IndexCommand("verify", "Check every byte of an index, its shards and its external keys against its checksums.")
{
    public override string Examples => "hpprefix verify words.hpx";

    protected override bool NeedsKeys(ParseResult parsed) => false;

    protected override int Run(PrefixIndex index, ParseResult parsed, Shell shell)
    {
        index.Verify();
        shell.Output.WriteLine($"{PathOf(parsed)}: ok, {Units.Count(index.KeyCount, "key")} in {Units.Size(index.SizeInBytes)}");
        return ExitStatus.Success;
    }
}
