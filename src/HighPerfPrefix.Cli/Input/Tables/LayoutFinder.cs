using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Input.Tables;

/// <summary>Where a table starts, how its rows are split, and the places from 0 of the columns to take.</summary>
internal sealed record TableLayout(char Delimiter, Row FirstRow, bool HasHeader, int[] Places)
{
    /// <summary>What the header calls the columns to take. Where it says nothing, a column's number stands in.</summary>
    public string[] Names => Array.ConvertAll(Places, place => HasHeader && FirstRow.Fields[place].Trim() is [_, ..] name ? name : $"{place + 1}");
}

/// <summary>Tells a table's layout from its first lines. Where they allow two readings, it stops and names the option that decides.</summary>
internal sealed class LayoutFinder(string name, TableOptions options)
{
    private const int SampleLines = 100;

    private const string Delimiters = ",;\t|";

    private bool IsNamedTsv => FileEndings.Has(name, ".tsv");

    /// <summary>Whether <c>--skip-lines</c> has passed over text, and then over the end or the place of the header.</summary>
    public bool HasSkippedAll { get; private set; }

    /// <summary>Reads the layout, skipping what lies above the first row. Returns null if there is no row.</summary>
    public TableLayout? Find(TableText text)
    {
        char? declared = text.PeekLines(1).Replace("\"", "", StringComparison.Ordinal) is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', char mark, .. string rest]
            && TableReader.CanDelimit(mark) && rest.TrimStart(mark) == "\n" ? mark : null;
        bool skipsText = !string.IsNullOrWhiteSpace(text.PeekLines((int)Math.Min(options.TitleLines ?? 0, SampleLines)));
        text.SkipLines(Math.Max(options.TitleLines ?? 0, declared is null ? 0 : 1));

        // The first candidate stands for a table of one column, which shows no delimiter.
        string candidates = (options.Delimiter ?? declared)?.ToString() ?? (IsNamedTsv ? "\t,;|" : Delimiters);
        string lines = text.PeekLines(SampleLines);
        for (; lines.Length > 0 && string.IsNullOrWhiteSpace(lines); lines = text.PeekLines(SampleLines))
        {
            text.SkipLines(lines.Count('\n'));
        }

        if (lines.Length == 0)
        {
            HasSkippedAll = skipsText && (options.HasHeader != false || text.FirstLine <= options.TitleLines);
            return null;
        }

        TableSample[] samples = [.. candidates.Select(delimiter => new TableSample(name, lines, text.FirstLine, delimiter, options.HasQuotes))];
        (TableSample sample, Row first) = options.HasNamedColumn ? FindByNames(samples) : FindByShape(samples);
        text.SkipLines(first.Line - text.FirstLine);
        int[] places = [.. options.Columns.Count == 0 ? Enumerable.Range(0, first.Width) : options.Columns.Select(column => PlaceOf(column, first))];
        bool hasHeader = options.HasNamedColumn || (options.HasHeader ?? throw Fault(
            first, $"could be a header or data (column {places[0] + 1} holds {Units.Quote(first.Fields[places[0]])}); add --header or --no-header"));
        return new TableLayout(sample.Delimiter, first, hasHeader, places);
    }

    private static string Spell(char delimiter) => delimiter == '\t' ? "tab" : $"'{delimiter}'";

    private static string List(Row row) => Units.List(row.Fields);

    // The header is the first row that holds all the names.
    private (TableSample, Row) FindByNames(TableSample[] samples)
    {
        (TableSample Sample, Row Row)[] headers =
        [
            .. from sample in samples
               from row in options.TitleLines is null ? sample.Rows : sample.Rows.Take(1)
               where options.Columns.All(column => column.FindIn(row.Fields).Length > 0)
               orderby row.Line, row.Width descending
               select (sample, row),
        ];
        if (headers is not [var (table, header), ..])
        {
            TableSample likeliest = samples.MaxBy(sample => sample.Width)!;
            Row row = likeliest.Rows.Find(row => row.Width == likeliest.Width || options.TitleLines is not null) ?? throw NoRows();
            Column missing = options.Columns.First(column => column.FindIn(row.Fields).Length == 0);
            throw Fault(row, $"has no column {Units.Quote(missing.Text)}, only {List(row)}; give one of those or its number, or another --delimiter");
        }

        foreach ((TableSample other, Row rival) in headers.Where(rival => rival.Row.Width > 1))
        {
            if (rival.Line == header.Line && other != table)
            {
                throw TwoDelimiters(header, table, other);
            }

            if (header.Width == 1)
            {
                throw Fault(
                    header,
                    $"could be the header, or a title above that on line {rival.Line}; add --skip-lines {header.Line - 1} or --skip-lines {rival.Line - 1}");
            }
        }

        // A name may as well turn up among the data, below the true header or in a table that has none.
        Row[] above = [.. table.Rows.TakeWhile(row => row.Line < header.Line)];
        bool followsData = above is [.., Row last] && last.Line == header.Line - 1 && last.Width == header.Width
            && (header.Width == 1 ? above.Length > 1 : above.Any(row => row.Width == header.Width && row.Filled > 1));
        return followsData
            ? throw Fault(
                header,
                $"names the column, but comes after rows of the same shape, starting with {List(above[0])}; " +
                $"add --skip-lines {header.Line - 1} if it is the header, or name another column")
            : (table, header);
    }

    // With no name to look for, the delimiter is the one that splits the rows evenly.
    private (TableSample, Row) FindByShape(TableSample[] samples)
    {
        TableSample[] splitting = Array.FindAll(samples, sample => sample.Width > 1);
        TableSample[] even = Array.FindAll(splitting, sample => sample.Rows.TrueForAll(row => row.Width == sample.Width));
        TableSample table = (even.Length > 0 ? even : splitting) switch
        {
            [] => samples[0],
            [TableSample only] => only,
            [{ Delimiter: '\t' } tabs, ..] when IsNamedTsv => tabs,
            [TableSample one, TableSample other, ..] => throw TwoDelimiters(one.Rows.Find(row => row.Width == one.Width)!, one, other),
        };
        Row top = table.Rows.FirstOrDefault() ?? throw NoRows();
        if (options.TitleLines is not null || options.HasHeader == false)
        {
            return (table, top);
        }

        // A title has text in its first field alone. Unless a gap sets it apart, so may the header of a narrow table, or
        // one whose columns are asked for by number because they have no names.
        Row first = table.Rows.Find(row => row.Filled > 1 || string.IsNullOrWhiteSpace(row.Fields[0])) ?? top;
        bool hasGap = first.Line - top.Line > table.Rows.IndexOf(first);
        bool mayBeHeader = first.Width <= 2 || (top.Width == first.Width && options.Columns.Count > 0);
        return first == top || !mayBeHeader || hasGap || options.HasHeader is null
            ? (table, first)
            : throw Fault(
                top,
                $"could be the header, or a title above that on line {first.Line}; add --skip-lines {top.Line - 1} or --skip-lines {first.Line - 1}");
    }

    private int PlaceOf(Column column, Row first) => column.FindIn(first.Fields) switch
    {
        [int only] => only,
        [int one, int other, ..] => throw Fault(
            first,
            $"names {Units.Quote(column.Text)} twice, in columns {one + 1} and {other + 1}; give the number of one, with --header"),
        [] => throw Fault(
            first,
            $"has no column {column.Text}, only {List(first)}; " +
            $"give a number from 1 to {first.Width} or another --delimiter, or pass over a title with --skip-lines" +
            (first.Width == 1 ? CountReader.Hint : "")),
    };

    private CommandException TwoDelimiters(Row row, TableSample one, TableSample other) =>
        Fault(
            row,
            $"could be split at {Spell(one.Delimiter)} or at {Spell(other.Delimiter)}; " +
            $"add --delimiter {Spell(one.Delimiter)} or --delimiter {Spell(other.Delimiter)}");

    private CommandException NoRows() => new($"{name} has only empty rows in its first {SampleLines} lines; pass over them with --skip-lines.");

    private CommandException Fault(Row row, string complaint) => new($"{name} line {row.Line} {complaint}.");
}
