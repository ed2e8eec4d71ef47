using System.CommandLine;
using System.Globalization;
using System.Text;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Commands;

internal sealed class GetCommand : IndexCommand
{
    private readonly Argument<string[]> _ranks = Queries.Argument("RANK", "Ranks, counted from 0.");

    public GetCommand()
        : base("get", "Print the key at each rank.")
    {
        Add(_ranks);
        Add(TextOptions.Nul());
    }

    public override string Examples => """
        hpprefix get words.hpx 0 1000
        seq 0 100 999 | hpprefix get words.hpx
        """;

    protected override int Run(PrefixIndex index, ParseResult parsed, Shell shell)
    {
        // Ranks are numbers, which end in a line end even with -0.
        foreach (LineBatch batch in Queries.Read(parsed, _ranks, shell, new TextFormat()))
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
        string place = batch.Source is null ? "" : $" on {batch.Source} line {batch.LineOf(line)}";
        string remedy = keyCount == 0 ? "the index is empty, so build it again with some keys" : $"give a whole number from 0 to {keyCount - 1}";
        return new CommandException($"{Units.Quote(Encoding.UTF8.GetString(batch[line]))}{place} is not the rank of a key; {remedy}.");
    }
}
