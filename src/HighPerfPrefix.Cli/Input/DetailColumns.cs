using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Input;

/// <summary>The columns that hold the details of a suggester's entries, as the user gave them, and what parts the items of a cell.</summary>
internal sealed record DetailColumns(string[] Aliases, string[] Keywords, string[] Filters, string? Separator)
{
    /// <summary>They are the last of a row's chosen columns, in this order.</summary>
    public string[] All { get; } = [.. Aliases, .. Keywords, .. Filters];

    /// <summary>What the filter columns are called, given the names of all chosen columns if the input has shown them.</summary>
    public string[] FilterFields(string[]? names)
    {
        string[] fields = names?[^Filters.Length..] ?? Filters;
        return fields.CountBy(name => name).FirstOrDefault(uses => uses.Value > 1).Key is string twice
            ? throw new CommandException($"Two of the filter columns are named {Units.Quote(twice)}; rename one, or give --filter-column for only one.")
            : fields;
    }
}
