using System.CommandLine;
using System.Text;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Query;

internal sealed class ChildrenCommand : QueryCommand
{
    private readonly Argument<string> _prefix = QueryInput.OnePrefix();
    private readonly PageOptions _page = new("children");
    private readonly Option<string> _separator = new("--separator")
    {
        Description = "Cut each key after the first TEXT that follows the prefix. Without it, a key is cut after its next character.",
        HelpName = "TEXT",
    };

    private readonly Option<string> _startAfter = new("--start-after")
    {
        Description = "List only the children whose names come after NAME, which includes the prefix. Give the last name of one page to get the next.",
        HelpName = "NAME",
    };

    public ChildrenCommand()
        : base("children", "List what comes next under a prefix as NAME<TAB>COUNT, and <TAB>WEIGHT if the index has weights.")
    {
        this.AddQueries(_prefix);
        Add(_separator);
        Add(_startAfter);
        Array.ForEach(_page.All, Add);
    }

    public override string Examples => """
        hpprefix children paths.hpx usr/share/ --separator /
        hpprefix children paths.hpx usr/ --separator / --limit 20 --start-after usr/lib/
        hpprefix children words.hpx pre
        """;

    protected override int Answer(PrefixIndex index, ParseResult parsed, Dialogue dialogue)
    {
        byte[] separator = Encoding.UTF8.GetBytes(parsed.GetValue(_separator) ?? "");
        byte[]? startAfter = parsed.GetValue(_startAfter) is string name ? Encoding.UTF8.GetBytes(name) : null;
        SearchOptions page = _page.Read(parsed);
        AnswerWriter answers = dialogue.Answers;
        var ahead = new ReadAhead(index);
        foreach (LineBatch batch in dialogue.Read(_prefix))
        {
            for (int i = 0; i < batch.Count; i++)
            {
                ahead.Prepare(batch, i);
                answers.Begin(batch[i], Dialogue.ListingShape(batch));
                foreach (Child child in index.Children(batch[i], separator, startAfter, page))
                {
                    Write(child, answers);
                }

                answers.End();
            }
        }

        return answers.Status;
    }

    private static void Write(Child child, AnswerWriter answers)
    {
        answers.Add("name", child.Bytes);
        answers.Add("count", child.Count);
        if (child.Weight is long weight)
        {
            answers.Add("weight", weight);
        }

        answers.EndResult();
    }
}
