using System.Globalization;

namespace HighPerfPrefix.Cli.Input.Tables;

/// <summary>The columns to take from a table, none meaning all, and what the user has settled about its layout. Null leaves a matter to the file.</summary>
internal sealed record TableOptions(IReadOnlyList<Column> Columns)
{
    public char? Delimiter { get; init; }

    public bool? HasHeader { get; init; }

    /// <summary>The number of lines above the table, or above its header if it has one.</summary>
    public long? TitleLines { get; init; }

    public bool HasQuotes { get; init; } = true;

    public bool HasNamedColumn => Columns.Any(column => column.Number is null);

    /// <summary>Whether an option was given that only CSV and TSV need. A header is the default where all columns are taken.</summary>
    public bool DescribesCsv => Delimiter is not null || !HasQuotes || HasHeader == false || (HasHeader == true && Columns.Count > 0);
}

/// <summary>A column as the user gives it: by its number from 1 if that is all digits, and otherwise by its name in the header.</summary>
internal sealed record Column(string Text)
{
    public int? Number => int.TryParse(Text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;

    /// <summary>The places, from 0, that this may mean.</summary>
    public int[] FindIn(string[] header) =>
        Number is int number ? [.. Enumerable.Range(0, header.Length).Where(place => place == number - 1)] : FindByName(header);

    /// <summary>The places with this name, even if it is all digits. Case and outer spaces count only where they tell names apart.</summary>
    public int[] FindByName(string[] header)
    {
        return Matches(name => name == Text) is [_, ..] exact
            ? exact
            : Matches(name => name.Trim().Equals(Text.Trim(), StringComparison.OrdinalIgnoreCase));

        int[] Matches(Func<string, bool> matches) => [.. Enumerable.Range(0, header.Length).Where(place => matches(header[place]))];
    }
}
