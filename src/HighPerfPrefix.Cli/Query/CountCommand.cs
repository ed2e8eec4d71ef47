using HighPerfPrefix.Cli.Input;

namespace HighPerfPrefix.Cli.Query;

internal sealed class CountCommand() : NumberCommand(
    "count", "Print how many keys start with each prefix.", QueryInput.Argument("PREFIX", "Prefixes to count."))
{
    public override string Examples => """
        hpprefix count words.hpx pre post
        hpprefix count words.hpx < prefixes.txt
        hpprefix count https://example.com/words.hpx pre --stats
        hpprefix count flags.hpx -- --no-
        """;

    protected override void Answer(PrefixIndex index, LineBatch queries, Span<long> answers) => index.Count(queries.Keys, answers);
}
