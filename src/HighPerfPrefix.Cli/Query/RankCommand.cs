using HighPerfPrefix.Cli.Input;

namespace HighPerfPrefix.Cli.Query;

internal sealed class RankCommand() : NumberCommand(
    "rank", "Print how many keys are smaller than each string.", QueryInput.Argument("KEY", "Any strings."))
{
    public override string Examples => """
        hpprefix rank words.hpx prefix
        hpprefix rank words.hpx < strings.txt
        """;

    protected override void Answer(PrefixIndex index, LineBatch queries, Span<long> answers) => index.Rank(queries.Keys, answers);
}
