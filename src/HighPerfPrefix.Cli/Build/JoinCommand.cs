using System.CommandLine;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Cli.Platform;
using HighPerfPrefix.Cli.Query;

namespace HighPerfPrefix.Cli.Build;

internal sealed class JoinCommand : WritingCommand
{
    private readonly Argument<string[]> _shards =
        new("SHARD") { Description = "Indexes over key ranges that do not overlap, in any order.", Arity = ArgumentArity.OneOrMore };
    private readonly Option<string> _output =
        OutputFile.Option("MANIFEST", "The manifest to write. It names the shards by relative paths, and opens like any index.");

    public JoinCommand()
        : base("join", "Make several indexes answer as one, without copying them.")
    {
        Add(_shards);
        Add(_output);
    }

    public override string Examples => """
        hpprefix join a-m.hpx n-z.hpx -o words.hpx
        hpprefix count words.hpx pre
        """;

    protected override string Build(ParseResult parsed, Shell shell, Warnings warnings)
    {
        string[] shards = Array.ConvertAll(parsed.Operands(_shards), RequirePath);
        string output = parsed.GetRequiredValue(_output);
        OutputFile.Check(output, shards);

        // Opening each alone lets an error name the shard at fault.
        foreach (string shard in shards)
        {
            using var opener = new FileOpener(options: default, url => RemoteFile.FromUrl(url));
            opener.OpenIndex(FileOperand.Of(shard));
        }

        try
        {
            using var interruption = new Interruption();
            using PrefixIndex index = PrefixIndex.Join(output, shards);
            return $"{output}: {Units.Count(index.KeyCount, "key")} in {Units.Count(index.Info.ShardCount, "shard")}";
        }
        catch (ArgumentException refusal)
        {
            throw new CommandException(refusal.Message);
        }
    }

    private static string RequirePath(string? operand) => FileOperand.Of(operand) is { Url: not null } remote
        ? throw new CommandException(
            $"{remote} is a URL, and a manifest names its shards by relative paths; " +
            "join local copies and upload the manifest beside the shards, or use merge, which reads URLs.")
        : operand!;
}
