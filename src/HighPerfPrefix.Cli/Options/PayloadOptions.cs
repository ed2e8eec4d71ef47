using System.CommandLine;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Options;

/// <summary>The options that give each key a weight or a value.</summary>
internal sealed class PayloadOptions(InputUse use)
{
    private const string IgnoredInRemoval = "It has no effect, since a key is removed whatever it weighs.";

    private readonly Option<string> _weightColumn = LayoutOptions.ColumnOption<string>("--weight-column", use switch
    {
        InputUse.Index => "Take each key's weight, a whole number, from this column. Those of duplicates add up.",
        InputUse.Suggester => "Take each entry's weight, any number, from this column.",
        InputUse.Addition => "Set each key's weight from this column. With no weights in the input, a new key weighs 1 and an old one keeps its own.",
        _ => IgnoredInRemoval,
    });

    private readonly Option<bool> _countDuplicates = Subcommand.Flag("--count-duplicates", use switch
    {
        InputUse.Addition => "Add to each key's weight the number of times that it occurs, so that the count of the build goes on.",
        InputUse.Removal => IgnoredInRemoval,
        _ => "Make each key's weight the number of times that it occurs.",
    });

    private readonly Option<string> _valueColumn = LayoutOptions.ColumnOption<string>("--value-column", use switch
    {
        InputUse.Addition => "Set each key's value from this column. In a suggester with values, the text and the value together name an entry.",
        InputUse.Removal => "Take from this column the value that, with the text, names an entry of a suggester. An index ignores it.",
        _ => "Take each key's value from this column.",
    });

    private readonly Option<string> _onConflict = use switch
    {
        InputUse.Addition => OnEditConflict("What to do about another value for a key that has one: stop, or keep the first or the last."),
        InputUse.Removal => OnEditConflict("It has no effect, since a key is removed whatever its value."),
        _ => OnConflict(),
    };

    private readonly Option<string> _counts = Choices.CountPlaces.ToOption(
        "--counts", "Each line starts or ends with its weight, as from uniq -c. The rest, trimmed, is the key.", hasDefault: false);

    private readonly Option<string> _thousands = new("--thousands")
    {
        Description = "The mark that parts thousands in a weight such as 174,000: a comma or a point. The other starts a fraction.",
        HelpName = "MARK",
    };

    public Option[] All => [_weightColumn, _counts, _thousands, _countDuplicates, _valueColumn, _onConflict];

    public static Option<string> OnConflict() =>
        Choices.Conflicts.ToOption("--on-conflict", "What to do about two different values for one key: stop, or keep the first or the last.");

    public static CommandException Explain(ValueConflictException conflict) => new(
        $"The key {Units.Quote(conflict.Key)} has two values, {Units.QuoteBoth(conflict.FirstValue, conflict.SecondValue)}; " +
        "remove one, or add --on-conflict first or --on-conflict last.");

    public string? WeightColumn(ParseResult parsed) => parsed.GetValue(_weightColumn);

    public string? ValueColumn(ParseResult parsed) => parsed.GetValue(_valueColumn);

    public bool CountsDuplicates(ParseResult parsed) => parsed.GetValue(_countDuplicates);

    public bool ChoosesValues(ParseResult parsed) => parsed.Has(_onConflict);

    public CountPlace? CountPlace(ParseResult parsed) =>
        parsed.GetValue(_counts) is string place ? Choices.CountPlaces.ValueOf(place) : null;

    /// <summary>How the input spells its weights, or null if it holds none.</summary>
    public WeightText? Weights(ParseResult parsed, WeightRange range) => !HoldsWeights(parsed) ? null : parsed.GetValue(_thousands) switch
    {
        null => new WeightText(null, range),
        [(',' or '.') and char mark] => new WeightText(mark, range),
        string other => throw new CommandException(
            $"--thousands takes ',' or '.', not '{other}'; give one of those, or leave it out, since spaces and apostrophes need no option."),
    };

    public BuildOptions Apply(BuildOptions options, ParseResult parsed, bool hasKeyColumn)
    {
        Option? column = Array.Find([_weightColumn, _valueColumn], parsed.Has);
        Option[] weightSources = Array.FindAll<Option>([_weightColumn, _counts, _countDuplicates], parsed.Has);
        string? mistake =
            options.KeyStorage == KeyStorage.External && Array.Find(All, parsed.Has) is Option given
                ? $"--keys external stores no weights or values, which rules out {given.Name}; leave that out, or use --keys compress"
            : weightSources is [Option one, Option other, ..] ? $"{one.Name} and {other.Name} each set the weights; give one"
            : parsed.Has(_counts) && (hasKeyColumn || column is not null)
                ? "--counts reads lines, which have no columns; leave out the columns, or give --weight-column in its place"
            : parsed.Has(_thousands) && !HoldsWeights(parsed) ? "--thousands describes weights; add --weight-column or --counts, or leave it out"
            : column is not null && !hasKeyColumn ? $"{column.Name} reads a table; add --column to say which column holds the keys"
            : parsed.Has(_onConflict) && !parsed.Has(_valueColumn) ? "--on-conflict chooses between values; add --value-column, or leave it out"
            : null;
        return mistake is not null ? throw new CommandException($"{mistake}.") : options with
        {
            Weighted = weightSources.Length > 0,
            Values = parsed.Has(_valueColumn) ? Choices.Conflicts.ValueOf(parsed.GetRequiredValue(_onConflict)) : ValueMode.None,
        };
    }

    /// <summary>In an edit the later change wins.</summary>
    private static Option<string> OnEditConflict(string description)
    {
        Option<string> option = Choices.Conflicts.ToOption("--on-conflict", description);
        option.DefaultValueFactory = _ => Choices.Conflicts.NameOf(ValueMode.Last);
        return option;
    }

    private bool HoldsWeights(ParseResult parsed) => parsed.Has(_weightColumn) || parsed.Has(_counts);
}
