using System.CommandLine;
using HighPerfPrefix.Cli.Input;

namespace HighPerfPrefix.Cli.Query;

internal sealed class SumCommand() : NumberCommand(
    "sum", "Print the total weight of the keys under each prefix.", QueryInput.Argument("PREFIX", "Prefixes to add up."))
{
    public override string Examples => """
        hpprefix sum sizes.hpx /usr/ /var/
        hpprefix sum sizes.hpx < folders.txt
        """;

    protected override bool NeedsWeights(ParseResult parsed) => true;

    protected override void Answer(PrefixIndex index, LineBatch queries, Span<long> answers)
    {
        var ahead = new ReadAhead(index);
        for (int i = 0; i < queries.Count; i++)
        {
            ahead.Prepare(queries, i);
            answers[i] = index.Sum(queries[i]);
        }
    }
}
