using System.CommandLine;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Query;

internal sealed class ValueCommand : QueryCommand
{
    private readonly Argument<string[]> _keys = QueryInput.Argument("KEY", "Whole keys.");

    public ValueCommand()
        : base("value", "Print the value of each key. A string that is no key gets an empty line, and status 1.") => this.AddQueries(_keys);

    public override string Examples => """
        hpprefix value towns.hpx Bergen Bern
        hpprefix value towns.hpx < names.txt | paste names.txt -
        """;

    protected override bool NeedsValues(ParseResult parsed) => true;

    protected override int Answer(PrefixIndex index, ParseResult parsed, Dialogue dialogue)
    {
        bool foundAll = true;
        var values = new ValueCopier(index);
        var ahead = new ReadAhead(index);
        foreach (LineBatch batch in dialogue.Read(_keys))
        {
            for (int i = 0; i < batch.Count; i++)
            {
                ahead.Prepare(batch, i);
                bool isKey = values.TryFind(batch[i], out ReadOnlySpan<byte> value);
                dialogue.Answers.Answer(batch[i], value, isKey);
                foundAll &= isKey;
            }
        }

        return foundAll ? ExitStatus.Success : ExitStatus.NothingListed;
    }
}
