using System.Text.Json;
using HighPerfPrefix.Cli.Input.Tables;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Input.Json;

/// <summary>Reads the chosen fields of JSON records as <see cref="TableReader"/> reads columns. A field that is missing or null is an empty cell.</summary>
internal sealed class JsonReader(TextSource source, TableOptions options, FieldNames known, Warnings warnings) : IBatchReader
{
    private readonly JsonRecords _records = new(source, options.TitleLines ?? 0);
    private FieldPicker? _picker;
    private bool[] _wasFound = [];
    private byte[] _cell = [];

    /// <summary>Whether the first column holds keys, which a list or an object cannot be.</summary>
    public bool HasKeyColumn { get; init; }

    /// <summary>Where no column is chosen, it may start as the names in an earlier input, since JSON gives its fields no order.</summary>
    public string[]? Names { get; set; }

    /// <summary>The remedy for records that lie in a field of one great object.</summary>
    public static string Unwrap(string field) => $"take them out with jq -c '.{field}[]'";

    public bool Read(LineBatch batch)
    {
        batch.Reset(source.Name);
        while (batch.ByteCount + batch.Count < TableReader.BatchBytes)
        {
            if (!_records.MoveNext())
            {
                Finish();
                break;
            }

            AddRow(batch, _picker ??= Start());
        }

        return batch.Count > 0;
    }

    public void Dispose() => source.Dispose();

    private FieldPicker Start()
    {
        // The first record may be longer than the sample.
        known.Add(_records.Current);
        Names = options.Columns.Count > 0 ? [.. options.Columns.Select(NameOf)] : Names ?? known.Leaves;
        _wasFound = new bool[Names.Length];
        return Names.Length > 0 ? new FieldPicker(Names) : throw Fault("starts records that have no fields; name those of later records with --column");
    }

    private string NameOf(Column column)
    {
        string[] names = known.All;
        return column.FindByName(names) switch
        {
            [] => column.Text,
            [int only] => names[only],
            [int one, int other, ..] => throw new CommandException(
                $"{source.Name} has both {Units.Quote(names[one])} and {Units.Quote(names[other])}; give the exact name of one."),
        };
    }

    private void AddRow(LineBatch batch, FieldPicker picker)
    {
        batch.StartRow(_records.Line, isBlank: !picker.Pick(_records.Current));
        for (int column = 0; column < picker.Values.Length; column++)
        {
            _wasFound[column] |= picker.Values[column].Kind != JsonTokenType.None;
            AddCell(batch, column, picker.Values[column]);
        }

        if (options.Columns.Count == 0 && picker.LeftOut is string name && !warnings.Has(Doubt.FieldLeftOut))
        {
            warnings.Add(
                Doubt.FieldLeftOut,
                $"{source.Name} line {_records.Line} has the field {Units.Quote(name)}, which is no column of the first records and was left out; " +
                "name the columns to take with --column.");
        }
    }

    private void AddCell(LineBatch batch, int column, FieldValue value)
    {
        ReadOnlySpan<byte> json = _records.Current[value.Text];
        switch (value.Kind)
        {
            case JsonTokenType.None or JsonTokenType.Null:
                batch.Add([]);
                break;
            case JsonTokenType.String:
                batch.Add(json.Contains((byte)'\\') ? Unescape(json, column) : json[1..^1]);
                break;
            case JsonTokenType.Number:
                batch.AddNumber(json);
                break;
            case JsonTokenType.True or JsonTokenType.False:
                batch.Add(json);
                break;
            case JsonTokenType.StartArray when HasKeyColumn && column == 0:
                throw Fault($"has a list in {Units.Quote(Names![0])}, which cannot be a key; name another field, or give each item a record of its own");
            case JsonTokenType.StartObject when HasKeyColumn && column == 0:
                throw Fault($"has an object in {Units.Quote(Names![0])}, which cannot be a key; name one of its fields, as {Units.Quote($"{Names[0]}.FIELD")}");
            default:
                Span<byte> cell = RoomFor(json);
                batch.AddNested(cell[..JsonValues.Compact(json, cell)]);
                break;
        }
    }

    private Span<byte> Unescape(ReadOnlySpan<byte> quoted, int column)
    {
        var json = new Utf8JsonReader(quoted);
        json.Read();
        Span<byte> cell = RoomFor(quoted);
        return JsonValues.TryUnescape(json, cell, out int length)
            ? cell[..length]
            : throw Fault($"has a broken character in {Units.Quote(Names![column])}, such as half of a surrogate pair; mend or remove it");
    }

    private Span<byte> RoomFor(ReadOnlySpan<byte> json) => _cell = json.Length <= _cell.Length ? _cell : new byte[Math.Max(json.Length, 2 * _cell.Length)];

    // Any record may lack a field, but a field that all of them lack was mistyped.
    private void Finish()
    {
        if (options.Columns.Count == 0)
        {
            return;
        }

        Names ??= [.. options.Columns.Select(column => column.Text)];
        if (Array.IndexOf(_wasFound, false) is >= 0 and int missing)
        {
            throw new CommandException(
                $"{source.Name} has no field {Units.Quote(Names[missing])}{(known.Leaves is [] ? "" : $", only {Units.List(known.Leaves)}")}; " +
                $"give a field's name{(known.ListOfObjects is string list ? $", or if the records are in {Units.Quote(list)} {Unwrap(list)}" : "")}.");
        }
    }

    private CommandException Fault(string complaint) => new($"{source.Name} line {_records.Line} {complaint}.");
}
