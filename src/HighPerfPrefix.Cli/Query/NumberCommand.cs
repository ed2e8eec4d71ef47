using System.CommandLine;
using HighPerfPrefix.Cli.Input;

namespace HighPerfPrefix.Cli.Query;

/// <summary>A command that answers each query with one number.</summary>
internal abstract class NumberCommand : QueryCommand
{
    private readonly Argument<string[]> _queries;

    protected NumberCommand(string name, string description, Argument<string[]> queries)
        : base(name, description) => this.AddQueries(_queries = queries);

    protected abstract void Answer(PrefixIndex index, LineBatch queries, Span<long> answers);

    protected sealed override int Answer(PrefixIndex index, ParseResult parsed, Dialogue dialogue)
    {
        long[] room = [];
        foreach (LineBatch batch in dialogue.Read(_queries))
        {
            Span<long> answers = QueryInput.Answers(ref room, batch);
            Answer(index, batch, answers);
            for (int i = 0; i < answers.Length; i++)
            {
                dialogue.Answers.Answer(batch[i], answers[i]);
            }
        }

        return ExitStatus.Success;
    }
}
