using System.CommandLine;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Suggestions;

namespace HighPerfPrefix.Cli.Edit;

internal sealed class AddCommand : CommittingCommand
{
    private readonly Option<bool> _increment =
        Flag("--increment", "Add each row's weight, which may be negative, to the one that the key has. A row with no weight adds 1.");
    private readonly Option<bool> _sumDuplicates =
        Flag("--sum-duplicates", "Set the weight of a key that has several rows to the sum of theirs. By default the last row wins.");

    public AddCommand()
        : base("add", "Add keys to an index or entries to a suggester, or set their weights and values, in one commit.", InputUse.Addition)
    {
        Options.Insert(0, _increment);
        Options.Insert(1, _sumDuplicates);
    }

    public override string Examples => """
        hpprefix add words.hpx new.txt
        echo prefixed | hpprefix add words.hpx -
        hpprefix add towns.hpx census.csv --column name --weight-column people --value-column country
        hpprefix add searches.hpx today.log --increment
        hpprefix add stock.hpx deliveries.csv --column item --weight-column amount --increment
        """;

    protected override EditRows Prepare(EditedFile file, BuildOptions payload, DetailColumns details, ParseResult parsed, Warnings warnings)
    {
        // To set a key's count to that of one more log would throw the count so far away.
        bool increments = parsed.GetValue(_increment) || Input.Payload.CountsDuplicates(parsed);
        string? mistake =
            (increments || payload.Weighted) && !file.HasWeights
                ? $"{file.Path} holds no weights; add the keys alone, or build it again with --weight-column, --counts or --count-duplicates"
            : payload.Values != ValueMode.None && !file.HasValues ? $"{file.Path} holds no values; leave out --value-column, or build it again with that"
            : parsed.GetValue(_sumDuplicates) && !increments && !payload.Weighted
                ? "--sum-duplicates adds up weights, and the input has none; add --weight-column or --counts, or count the rows with --increment"
            : file.IsSuggester && Input.Payload.ChoosesValues(parsed) ? "A suggester's entries with two values are two entries; leave out --on-conflict"
            : details.Aliases is not [] && file.Rules?.Has(Abilities.ExactFirst) == false
                ? $"{file.Path} has an order that does not allow for aliases; leave out --alias-column, or build it again with that"
            : details.Keywords is not [] && file.Rules?.Has(Abilities.AnyOrder) == false
                ? $"{file.Path} has an order that does not allow for keywords; leave out --keyword-column, or build it again with that"
            : null;
        RowAction action = mistake is not null ? throw new CommandException($"{mistake}.")
            : increments ? RowAction.Increment
            : !payload.Weighted ? RowAction.Add
            : parsed.GetValue(_sumDuplicates) ? RowAction.SetSum
            : RowAction.SetLast;
        return file.IsSuggester ? new EntryRows(file, action, details, warnings) : new KeyRows(file, action, payload.Values, warnings);
    }

    protected override string Count(CommitSummary summary) => $"{summary.Added:N0} added, {summary.Updated:N0} updated, {summary.Unchanged:N0} already there";
}
