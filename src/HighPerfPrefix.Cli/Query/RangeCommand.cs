using System.CommandLine;
using System.Text;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Query;

internal sealed class RangeCommand : KeyRunCommand
{
    private readonly Argument<string> _from = new("FROM") { Description = "The lower end, which need not be a key." };
    private readonly Argument<string> _to = new("TO") { Description = "The upper end, which need not be a key." };
    private readonly Option<bool> _count = Flag("--count", "Print only how many keys there are.");

    public RangeCommand()
        : base("range", "List the keys between two strings, both ends included.")
    {
        Add(_from);
        Add(_to);
        Add(_count);
        Add(TextOptions.Nul());
    }

    public override string Examples => """
        hpprefix range words.hpx apple apricot
        hpprefix range words.hpx a b --count
        """;

    protected override int List(PrefixIndex index, ParseResult parsed, Dialogue dialogue, Listing listing)
    {
        if (parsed.Operands(_from) is not [string from] || parsed.Operands(_to) is not [string to])
        {
            throw new CommandException("range does not read standard input; to use - itself as an end, put -- before it.");
        }

        byte[] query = Encoding.UTF8.GetBytes($"{from}\t{to}");
        if (parsed.GetValue(_count))
        {
            dialogue.Answers.Answer(
                query,
                Array.Find([Values, .. RunOptions], parsed.Has) is Option option
                    ? throw new CommandException($"--count prints no keys; leave out --count or {option.Name}.")
                    : index.CountRange(from, to));
            return ExitStatus.Success;
        }

        dialogue.Answers.Begin(query, AnswerShape.Listing);
        Write(index.SearchRange(from, to, options: PageOf(parsed)), parsed, listing);
        dialogue.Answers.End();
        return dialogue.Answers.Status;
    }
}
