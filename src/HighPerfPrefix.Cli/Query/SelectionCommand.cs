using System.CommandLine;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Query;

/// <summary>A command that picks up to k of the keys under a prefix. Each pick is a <typeparamref name="TPick"/>.</summary>
internal abstract class SelectionCommand<TPick> : ListingCommand
{
    private const int DefaultPicks = 10;

    private readonly Argument<string> _prefix = QueryInput.OnePrefix();
    private readonly Option<long?> _most = WholeNumber("-k", $"List at most N keys, {DefaultPicks} by default.");

    protected SelectionCommand(string name, string description)
        : base(name, description)
    {
        this.AddQueries(_prefix);
        Add(_most);
    }

    /// <summary>Lists as many keys as there is room for, or as there are.</summary>
    protected abstract void Pick(PrefixIndex index, ReadOnlySpan<byte> prefix, Span<TPick> room, ParseResult parsed, Listing listing);

    /// <summary>How many more to pick, which are then not listed.</summary>
    protected virtual long Skipped(ParseResult parsed) => 0;

    protected sealed override int List(PrefixIndex index, ParseResult parsed, Dialogue dialogue, Listing listing)
    {
        const int AlwaysAffordable = 1 << 16;
        long most = long.CreateSaturating((Int128)(parsed.GetValue(_most) ?? DefaultPicks) + Skipped(parsed));
        TPick[] room = [];
        var ahead = new ReadAhead(index);
        foreach (LineBatch batch in dialogue.Read(_prefix))
        {
            for (int i = 0; i < batch.Count; i++)
            {
                ahead.Prepare(batch, i);

                // A huge k means "all", and should cost no more memory than the matches do.
                long picks = most <= AlwaysAffordable ? most : Math.Min(most, index.Count(batch[i]));
                if (picks > room.Length)
                {
                    room = picks <= Array.MaxLength
                        ? new TPick[picks]
                        : throw new CommandException($"{Name} lists at most {Array.MaxLength:N0} keys; give a lower -k.");
                }

                dialogue.Answers.Begin(batch[i], AnswerShape.Many);
                Pick(index, batch[i], room.AsSpan(0, (int)picks), parsed, listing);
                dialogue.Answers.End();
            }
        }

        return dialogue.Answers.Status;
    }
}
