using System.CommandLine;
using System.Globalization;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Query;

internal sealed class GetCommand : ListingCommand
{
    private readonly Argument<string[]> _ranks = QueryInput.Argument("RANK", "Ranks, counted from 0.");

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

    protected override int List(PrefixIndex index, ParseResult parsed, Dialogue dialogue, Listing listing)
    {
        // Describing it would open every shard of a remote manifest.
        bool listsRuns = index.File.Origin is not null || index.Describe().KeyStorage != KeyStorage.Embedded;

        // Ranks are numbers, which end in a line end even with -0.
        foreach (LineBatch batch in dialogue.Read(_ranks, new TextFormat()))
        {
            for (int i = 0, run; i < batch.Count; i += run)
            {
                run = 1;
                if (RankIn(batch[i], index) is not long first)
                {
                    dialogue.Answers.Refuse(batch[i], NotARank(batch, i, index.KeyCount));
                    continue;
                }

                while (listsRuns && i + run < batch.Count && RankIn(batch[i + run], index) == first + run)
                {
                    run++;
                }

                // A listing fetches or unpacks neighbouring keys together.
                KeyCursor keys = run > 1 ? index.Search(""u8, new SearchOptions { Offset = first, Limit = run }) : default;
                for (int place = 0; place < run; place++)
                {
                    dialogue.Answers.Begin(batch[i + place], AnswerShape.One);
                    if (run > 1 && keys.MoveNext())
                    {
                        listing.Write(keys.Current, keys.Rank);
                    }
                    else
                    {
                        listing.Write(first + place);
                    }

                    dialogue.Answers.End();
                }
            }
        }

        return ExitStatus.Success;
    }

    private static long? RankIn(ReadOnlySpan<byte> text, PrefixIndex index) =>
        long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out long rank) && rank >= 0 && rank < index.KeyCount ? rank : null;

    private static CommandException NotARank(LineBatch batch, int line, long keyCount)
    {
        string remedy = keyCount == 0 ? "the index is empty, so build it again with some keys" : $"give a whole number from 0 to {keyCount - 1}";
        return new CommandException($"{QueryInput.Cite(batch, line)} is not the rank of a key; {remedy}.");
    }
}
