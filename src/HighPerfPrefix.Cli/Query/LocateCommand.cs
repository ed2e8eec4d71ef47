using System.CommandLine;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Query;

internal sealed class LocateCommand : QueryCommand
{
    private readonly Argument<string[]> _prefixes = QueryInput.Argument("PREFIX", "Prefixes to locate.");
    private readonly Option<bool> _weak = Flag("--weak", "Read no key. This is faster, but a prefix of no key gets an arbitrary range.");

    public LocateCommand()
        : base("locate", "Print the ranks under each prefix as START<TAB>END, END exclusive.")
    {
        this.AddQueries(_prefixes);
        Add(_weak);
    }

    public override string Examples => """
        hpprefix locate words.hpx pre
        hpprefix locate words.hpx --weak < prefixes.txt
        """;

    protected override bool PrintsText => false;

    protected override bool NeedsKeys(ParseResult parsed) => !parsed.GetValue(_weak);

    protected override int Answer(PrefixIndex index, ParseResult parsed, Dialogue dialogue)
    {
        bool weak = parsed.GetValue(_weak);
        AnswerWriter answers = dialogue.Answers;
        RankRange[] room = [];
        foreach (LineBatch batch in dialogue.Read(_prefixes))
        {
            Span<RankRange> ranges = QueryInput.Answers(ref room, batch);
            if (weak)
            {
                index.LocateWeak(batch.Keys, ranges);
            }
            else
            {
                index.Locate(batch.Keys, ranges);
            }

            for (int i = 0; i < ranges.Length; i++)
            {
                answers.Begin(batch[i], AnswerShape.One);
                answers.Add("start", ranges[i].Start);
                answers.Add("end", ranges[i].End);
                answers.EndResult();
                answers.End();
            }
        }

        return ExitStatus.Success;
    }
}
