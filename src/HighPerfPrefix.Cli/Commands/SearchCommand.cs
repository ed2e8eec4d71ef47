using System.CommandLine;
using HighPerfPrefix.Cli.Input;

namespace HighPerfPrefix.Cli.Commands;

internal sealed class SearchCommand : IndexCommand
{
    private readonly Argument<string> _prefix = new("PREFIX") { Description = "The prefix; '' lists every key, and - takes one prefix per line from standard input." };
    private readonly Option<long?> _limit = WholeNumber("--limit", "List at most N keys.");
    private readonly Option<long?> _offset = WholeNumber("--offset", "Skip the first N keys.");

    public SearchCommand()
        : base("search", "List the keys that start with a prefix, in byte order.")
    {
        this.AddQueries(_prefix);
        Add(_limit);
        Add(_offset);
    }

    public override string Examples => """
        hpprefix search words.hpx pre
        hpprefix search paths.hpx /usr/share/ --limit 20 --offset 40
        hpprefix search flags.hpx --limit 5 -- --no-
        hpprefix search paths.hpx /tmp/ -0 | xargs -0 ls -ld
        """;

    protected override int Run(PrefixIndex index, ParseResult parsed, Shell shell)
    {
        var options = new SearchOptions { Limit = parsed.GetValue(_limit), Offset = parsed.GetValue(_offset) ?? 0 };
        bool listed = false;
        foreach (LineBatch batch in Queries.Read(parsed, _prefix, shell))
        {
            for (int i = 0; i < batch.Count; i++)
            {
                listed |= shell.Output.WriteKeys(index.Search(batch[i], options));
            }
        }

        return listed ? ExitStatus.Success : ExitStatus.NothingListed;
    }
}
