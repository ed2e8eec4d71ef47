using System.CommandLine;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Query;

internal sealed class ClosestCommand : ListingCommand
{
    private const int DefaultKeys = 10;
    private const int DefaultTypos = 2;

    private readonly Argument<string> _text = new("TEXT") { Description = "The text to correct; - takes one text per line from standard input." };
    private readonly Option<long?> _most = WholeNumber("-k", $"List at most N keys, {DefaultKeys} by default.");
    private readonly Option<long?> _typos = WholeNumber("--typos", $"The most typos, up to {KeyPattern.MaxTypos}; {DefaultTypos} by default.");

    public ClosestCommand()
        : base("closest", "Correct a spelling: list keys as KEY<TAB>TYPOS and any <TAB>WEIGHT, by fewer typos, then weight, then byte order.")
    {
        this.AddQueries(_text);
        Add(_most);
        Add(_typos);
    }

    public override string Examples => """
        hpprefix closest words.hpx recieve
        hpprefix closest words.hpx recieve -k 1 --typos 1
        hpprefix closest towns.hpx Lodnon --values
        hpprefix closest words.hpx - --json < misspellings.txt
        """;

    protected override int List(PrefixIndex index, ParseResult parsed, Dialogue dialogue, Listing listing)
    {
        int most = int.CreateSaturating(parsed.GetValue(_most) ?? DefaultKeys);
        int typos = int.CreateSaturating(parsed.GetValue(_typos) ?? DefaultTypos);
        if (typos > KeyPattern.MaxTypos)
        {
            throw new CommandException($"--typos is at most {KeyPattern.MaxTypos}; give a lower number.");
        }

        foreach (LineBatch batch in dialogue.Read(_text))
        {
            for (int i = 0; i < batch.Count; i++)
            {
                IReadOnlyList<CloseKey> closest = index.Closest(batch[i], most, typos);
                dialogue.Answers.Begin(batch[i], AnswerShape.Many);
                foreach (CloseKey key in closest)
                {
                    listing.Write(key.Bytes, key.Rank, key.Weight is long weight ? [("typos", key.Typos), ("weight", weight)] : [("typos", key.Typos)]);
                }

                dialogue.Answers.End();
            }
        }

        return dialogue.Answers.Status;
    }
}
