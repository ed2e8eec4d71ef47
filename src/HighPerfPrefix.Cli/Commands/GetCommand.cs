using System.CommandLine;
using System.Globalization;
using System.Text;
using HighPerfPrefix.Cli.Input;

namespace HighPerfPrefix.Cli.Commands;

internal sealed class GetCommand : IndexCommand
{
    private const int MaxQuotedBytes = 40;

    private readonly Argument<string[]> _ranks = Queries.Argument("RANK", "Ranks, counted from 0.");

    public GetCommand()
        : base("get", "Print the key at each rank.") => Add(_ranks);

    public override string Examples => """
        hpprefix get words.hpx 0 1000
        seq 0 100 999 | hpprefix get words.hpx
        """;

    protected override int Run(PrefixIndex index, ParseResult parsed, Shell shell)
    {
        foreach (LineBatch batch in Queries.Read(parsed, _ranks, shell))
        {
            for (int i = 0; i < batch.Count; i++)
            {
                if (!long.TryParse(batch[i], NumberStyles.Integer, CultureInfo.InvariantCulture, out long rank) || rank < 0 || rank >= index.KeyCount)
                {
                    throw NotARank(batch, i, index.KeyCount);
                }

                shell.Output.WriteKey(index.GetKey(rank), rank);
            }
        }

        return ExitStatus.Success;
    }

    private static CommandException NotARank(LineBatch batch, int line, long keyCount)
    {
        ReadOnlySpan<byte> text = batch[line];
        string quoted = text.Length <= MaxQuotedBytes ? Encoding.UTF8.GetString(text) : $"{Encoding.UTF8.GetString(text[..MaxQuotedBytes])}...";
        string place = batch.Source is null ? "" : $" on {batch.Source} line {batch.FirstLine + line}";
        string remedy = keyCount == 0 ? "the index is empty, so build it again with some keys" : $"give a whole number from 0 to {keyCount - 1}";
        return new CommandException($"'{quoted}'{place} is not the rank of a key; {remedy}.");
    }
}
