using System.CommandLine;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Query;

internal sealed class PrefixesOfCommand : ListingCommand
{
    private readonly Argument<string[]> _texts = QueryInput.Argument("TEXT", "Any strings.");
    private readonly Option<bool> _longest =
        Flag("--longest", "Print only the longest, one line for each string. A string that starts with no key gets an empty line, and status 1.");
    private readonly Option<bool> _textLength = Flag("--text-length", "Print after each key how many bytes of the string it covers, which folding can change.");

    public PrefixesOfCommand()
        : base("prefixes-of", "List the keys that each string starts with, shortest first.")
    {
        this.AddQueries(_texts);
        Add(_longest);
        Add(_textLength);
    }

    public override string Examples => """
        hpprefix prefixes-of words.hpx prefixes
        hpprefix prefixes-of routes.hpx --longest --values < requests.txt
        """;

    protected override int List(PrefixIndex index, ParseResult parsed, Dialogue dialogue, Listing listing)
    {
        bool longestOnly = parsed.GetValue(_longest), withLengths = parsed.GetValue(_textLength), matchedAll = true;
        var ahead = new ReadAhead(index);
        foreach (LineBatch batch in dialogue.Read(_texts))
        {
            for (int i = 0; i < batch.Count; i++)
            {
                ahead.Prepare(batch, i);
                dialogue.Answers.Begin(batch[i], longestOnly ? AnswerShape.One : AnswerShape.Many);
                if (!longestOnly)
                {
                    foreach (KeyMatch match in index.PrefixesOf(batch[i]))
                    {
                        Write(match);
                    }
                }
                else if (index.LongestPrefixOf(batch[i]) is KeyMatch longest)
                {
                    Write(longest);
                }
                else
                {
                    listing.WriteNoKey(numbers: withLengths ? 1 : 0);
                    matchedAll = false;
                }

                dialogue.Answers.End();
            }
        }

        return !longestOnly ? dialogue.Answers.Status : matchedAll ? ExitStatus.Success : ExitStatus.NothingListed;

        void Write(KeyMatch match) => listing.Write(match.Rank, withLengths ? [("textLength", match.TextLength)] : []);
    }
}
