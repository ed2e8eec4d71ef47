using System.CommandLine;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Query;

internal sealed class TopCommand : SelectionCommand<WeightedRank>
{
    private readonly Option<long?> _offset = WholeNumber("--offset", "Skip the N heaviest keys.");

    public TopCommand()
        : base("top", "List the heaviest keys under a prefix as KEY<TAB>WEIGHT, ties in byte order.") => Add(_offset);

    public override string Examples => """
        hpprefix top searches.hpx pre
        hpprefix top searches.hpx '' -k 100
        hpprefix top towns.hpx Ber -k 3 --values
        hpprefix top searches.hpx - --json < prefixes.txt
        """;

    protected override bool NeedsWeights(ParseResult parsed) => true;

    protected override long Skipped(ParseResult parsed) => parsed.GetValue(_offset) ?? 0;

    protected override void Pick(PrefixIndex index, ReadOnlySpan<byte> prefix, Span<WeightedRank> room, ParseResult parsed, Listing listing)
    {
        int count = index.Top(prefix, room);
        foreach ((long rank, long weight) in room[(int)Math.Min(Skipped(parsed), count)..count])
        {
            listing.Write(rank, ("weight", weight));
        }
    }
}
