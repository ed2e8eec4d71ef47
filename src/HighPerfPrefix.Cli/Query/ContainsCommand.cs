using System.CommandLine;
using HighPerfPrefix.Cli.Input;

namespace HighPerfPrefix.Cli.Query;

internal sealed class ContainsCommand : QueryCommand
{
    private readonly Argument<string[]> _keys = QueryInput.Argument("KEY", "Any strings.");

    public ContainsCommand()
        : base("contains", "Print 1 for each string that is a key, and 0 for any other. The status is 0 only if all are keys.") => this.AddQueries(_keys);

    public override string Examples => """
        hpprefix contains words.hpx prefix >/dev/null && echo found
        hpprefix contains words.hpx < candidates.txt | paste candidates.txt -
        """;

    protected override int Answer(PrefixIndex index, ParseResult parsed, Dialogue dialogue)
    {
        bool foundAll = true;
        var ahead = new ReadAhead(index);
        foreach (LineBatch batch in dialogue.Read(_keys))
        {
            for (int i = 0; i < batch.Count; i++)
            {
                ahead.Prepare(batch, i);
                bool isKey = index.Contains(batch[i]);
                dialogue.Answers.Answer(batch[i], isKey);
                foundAll &= isKey;
            }
        }

        return foundAll ? ExitStatus.Success : ExitStatus.NothingListed;
    }
}
