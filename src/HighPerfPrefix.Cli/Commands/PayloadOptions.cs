using System.CommandLine;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Commands;

/// <summary>The options of <c>build</c> that give each key a weight or a value.</summary>
internal sealed class PayloadOptions
{
    private readonly Option<string> _weightColumn = LayoutOptions.ColumnOption<string>("--weight-column", "Take each key's weight, a whole number, from this column. Those of duplicates add up.");
    private readonly Option<bool> _countDuplicates = Subcommand.Flag("--count-duplicates", "Make each key's weight the number of times that it occurs.");
    private readonly Option<string> _valueColumn = LayoutOptions.ColumnOption<string>("--value-column", "Take each key's value from this column.");
    private readonly Option<string> _onConflict = Choices.Conflicts.ToOption("--on-conflict", "What to do about two different values for one key: stop, or keep the first or the last.");

    public Option[] All => [_weightColumn, _countDuplicates, _valueColumn, _onConflict];

    public static CommandException Explain(ValueConflictException conflict) => new(
        $"The key {Units.Quote(conflict.Key)} has two values, {Units.QuoteBoth(conflict.FirstValue, conflict.SecondValue)}; remove one, or add --on-conflict first or --on-conflict last.");

    public string? WeightColumn(ParseResult parsed) => parsed.GetValue(_weightColumn);

    public string? ValueColumn(ParseResult parsed) => parsed.GetValue(_valueColumn);

    public BuildOptions Apply(BuildOptions options, ParseResult parsed, bool hasKeyColumn)
    {
        Option? column = Array.Find([_weightColumn, _valueColumn], parsed.Has);
        string? mistake =
            options.KeyStorage == KeyStorage.External && Array.Find(All, parsed.Has) is Option given ? $"--keys external stores no weights or values, which rules out {given.Name}; leave that out, or use --keys compress"
            : column is not null && !hasKeyColumn ? $"{column.Name} reads a table; add --column to say which column holds the keys"
            : parsed.Has(_weightColumn) && parsed.Has(_countDuplicates) ? "--weight-column and --count-duplicates each set the weights; give one"
            : parsed.Has(_onConflict) && !parsed.Has(_valueColumn) ? "--on-conflict chooses between values; add --value-column, or leave it out"
            : null;
        return mistake is not null ? throw new CommandException($"{mistake}.") : options with
        {
            Weighted = parsed.Has(_weightColumn) || parsed.Has(_countDuplicates),
            Values = parsed.Has(_valueColumn) ? Choices.Conflicts.ValueOf(parsed.GetRequiredValue(_onConflict)) : ValueMode.None,
        };
    }
}
