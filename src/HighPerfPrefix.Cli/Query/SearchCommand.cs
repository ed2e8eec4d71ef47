using System.CommandLine;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Query;

internal sealed class SearchCommand : KeyRunCommand
{
    private readonly Argument<string> _prefix = QueryInput.OnePrefix();

    public SearchCommand()
        : base("search", "List the keys that start with a prefix, in byte order.") => this.AddQueries(_prefix);

    public override string Examples => """
        hpprefix search words.hpx pre
        hpprefix search paths.hpx /usr/share/ --limit 20 --offset 40
        hpprefix search logs.hpx 2026- --descending --limit 1
        hpprefix search towns.hpx '' --weights --values > dump.tsv
        hpprefix search flags.hpx --limit 5 -- --no-
        hpprefix search paths.hpx /tmp/ -0 | xargs -0 ls -ld
        """;

    protected override int List(PrefixIndex index, ParseResult parsed, Dialogue dialogue, Listing listing)
    {
        SearchOptions options = PageOf(parsed);
        var ahead = new ReadAhead(index);
        foreach (LineBatch batch in dialogue.Read(_prefix))
        {
            for (int i = 0; i < batch.Count; i++)
            {
                ahead.Prepare(batch, i);
                dialogue.Answers.Begin(batch[i], Dialogue.ListingShape(batch));
                Write(index.Search(batch[i], options), parsed, listing);
                dialogue.Answers.End();
            }
        }

        return dialogue.Answers.Status;
    }
}
