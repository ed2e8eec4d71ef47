using System.CommandLine;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Suggestions;

namespace HighPerfPrefix.Cli.Options;

/// <summary>The options that give a suggester's entries aliases, keywords and values to filter by.</summary>
internal sealed class DetailOptions(InputUse use)
{
    private readonly Option<string[]> _aliases = LayoutOptions.ColumnOption<string[]>(
        "--alias-column", Help(use, "Take other names that find the entry from this column; repeat it for more.", " It implies --exact-first."));

    private readonly Option<string[]> _keywords = LayoutOptions.ColumnOption<string[]>(
        "--keyword-column", Help(use, "Take words that find the entry but are not shown from this column; repeat it for more.", " It implies --any-order."));

    private readonly Option<string[]> _filters = LayoutOptions.ColumnOption<string[]>(
        "--filter-column", Help(use, "Let suggest --where filter by this column; repeat it for more."));

    private readonly Option<string> _separator = new("--list-separator")
    {
        Description = "What parts several aliases or filter values in one cell. A list in JSON needs none.",
        HelpName = "TEXT",
    };

    public Option[] All => [_aliases, _keywords, _filters, _separator];

    public DetailColumns Read(ParseResult parsed, bool hasKeyColumn)
    {
        var columns = new DetailColumns(Given(_aliases), Given(_keywords), Given(_filters), parsed.GetValue(_separator));
        string? mistake =
            !hasKeyColumn && Array.Find([_aliases, _keywords, _filters], parsed.Has) is Option column
                ? $"{column.Name} reads a table; add --column to say which column holds the texts"
            : columns is { Separator: not null, Aliases: [], Filters: [] }
                ? "--list-separator splits aliases and filter values; add --alias-column or --filter-column, or leave it out"
            : columns.Separator is "" ? "--list-separator is empty; give the text that parts the items of a cell, such as '|'"
            : columns.Filters.Length > SuggesterRules.MaxFilterFields ? $"A suggester takes up to {SuggesterRules.MaxFilterFields} filter columns; give fewer"
            : null;
        return mistake is null ? columns : throw new CommandException($"{mistake}.");

        string[] Given(Option<string[]> option) => [.. (parsed.GetValue(option) ?? []).Distinct()];
    }

    private static string Help(InputUse use, string meaning, string inBuild = "") => use switch
    {
        InputUse.Addition => $"{meaning} Without it, a suggester's entry keeps what it has.",
        InputUse.Removal => "It has no effect, since a suggester's entry is removed whole.",
        _ => meaning + inBuild,
    };
}
