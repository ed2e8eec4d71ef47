using System.CommandLine;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Options;

/// <summary>The filters of <c>suggest</c>, each written as COLUMN=VALUE or COLUMN!=VALUE.</summary>
internal sealed class WhereOption
{
    public Option<string[]> Option { get; } = new("--where")
    {
        Description = "Keep the entries with this value in a filter column, or with != those without it. " +
            "Repeat it: values of one column are alternatives, and different columns must all hold.",
        HelpName = "COLUMN=VALUE",
    };

    public SuggestFilter[] Read(ParseResult parsed, IReadOnlyList<string> fields, string file) =>
    [
        .. from condition in parsed.GetValue(Option) ?? []
           let filter = Match(condition, fields, StringComparison.Ordinal) ?? Match(condition, fields, StringComparison.OrdinalIgnoreCase)
           select filter switch
           {
               null when fields.Count == 0 => throw new CommandException($"{file} has no filter columns; build it again with --filter-column."),
               null => throw new CommandException(
                   $"{Units.Quote(condition)} is not a condition on a filter column of {file}; " +
                   $"write COLUMN=VALUE or COLUMN!=VALUE, with one of the columns {string.Join(", ", fields.Select(field => $"'{field}'"))}."),
               { Value: "" } => throw new CommandException($"{Units.Quote(condition)} has no value, and an empty cell is none; give one, or leave it out."),
               SuggestFilter found => found,
           },
    ];

    // Both a name and a value may hold an equals sign, so the longest name that fits is meant.
    private static SuggestFilter? Match(string condition, IReadOnlyList<string> fields, StringComparison comparison) => fields
        .Where(field => condition.StartsWith(field, comparison))
        .OrderByDescending(field => field.Length)
        .Select(field => condition[field.Length..] switch
        {
            ['=', .. string value] => new SuggestFilter(field, value),
            ['!', '=', .. string value] => new SuggestFilter(field, value, Excludes: true),
            _ => (SuggestFilter?)null,
        })
        .FirstOrDefault(filter => filter is not null);
}
