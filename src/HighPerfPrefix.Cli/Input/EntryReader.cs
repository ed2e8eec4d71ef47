using System.Text;
using System.Text.Json;
using HighPerfPrefix.Cli.Input.Json;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Input;

/// <summary>Turns rows into the entries of a suggester, each with the aliases, keywords and filter values that its last cells list.</summary>
internal sealed class EntryReader(DetailColumns columns, IReadOnlyList<string> fields, bool trims, Warnings warnings)
{
    // A field of ids has no end of values.
    private const int MostValuesCompared = 1 << 12;

    private readonly byte[] _separator = Encoding.UTF8.GetBytes(columns.Separator ?? "");
    private readonly Dictionary<string, HashSet<string>> _valuesSeen = fields.ToDictionary(
        field => field, _ => new HashSet<string>(StringComparer.OrdinalIgnoreCase));

    public SuggesterEntry Read(ReadOnlySpan<byte> key, Weight? weight, ReadOnlySpan<byte> value, Details details)
    {
        (int firstKeywords, int firstFilter) = (columns.Aliases.Length, columns.Aliases.Length + columns.Keywords.Length);
        var entry = new SuggesterEntry(Encoding.UTF8.GetString(key), weight?.Number ?? 1)
        {
            Value = value.ToArray(),
            Aliases = [.. Enumerable.Range(0, firstKeywords).SelectMany(column => ItemsIn(details, column, isProse: false))],
            Keywords = [.. Enumerable.Range(firstKeywords, columns.Keywords.Length).SelectMany(column => ItemsIn(details, column, isProse: true))],
            Filters = [.. fields.SelectMany((field, place) => ItemsIn(details, firstFilter + place, isProse: false).Select(item => (field, item)))],
        };
        foreach ((string field, string item) in entry.Filters)
        {
            CheckCase(field, item, details);
        }

        return entry;
    }

    private void CheckCase(string field, string value, Details details)
    {
        HashSet<string> seen = _valuesSeen[field];
        if (seen.TryGetValue(value, out string? earlier) && earlier != value && !warnings.Has(Doubt.FilterCase))
        {
            warnings.Add(
                Doubt.FilterCase,
                $"{details.Place} has {Units.Quote(value)} in column {Units.Quote(field)}, which a filter tells apart from the earlier " +
                $"{Units.Quote(earlier)}; spell them alike if they mean the same.");
        }

        if (seen.Count < MostValuesCompared)
        {
            seen.Add(value);
        }
    }

    // Keywords are prose: only their words count, so neither the separator nor spaces at their ends matter.
    private List<string> ItemsIn(Details details, int column, bool isProse)
    {
        List<string> items = [];
        ReadOnlySpan<byte> cell = details.Batch[details.First + column];
        if (details.Batch.IsNested(details.First + column))
        {
            AddItemsOfJson(cell);
        }
        else if (isProse || _separator is [])
        {
            AddItem(cell, trims || isProse);
        }
        else
        {
            foreach (Range piece in cell.Split(_separator))
            {
                AddItem(cell[piece], isTrimmed: true);
            }
        }

        return items;

        void AddItemsOfJson(ReadOnlySpan<byte> list)
        {
            var json = new Utf8JsonReader(list, JsonRecords.Syntax);
            byte[] text = new byte[list.Length];
            while (json.Read())
            {
                switch (json.TokenType)
                {
                    case JsonTokenType.StartObject:
                    case JsonTokenType.StartArray when json.CurrentDepth > 0:
                        throw Fault("an object or a list of lists", "give it a string or a list of strings, or name a field inside it");
                    case JsonTokenType.String:
                        int length = JsonValues.TryUnescape(json, text, out int written) ? written : throw Fault("a broken character", "mend or remove it");
                        AddItem(text.AsSpan(0, length), trims || isProse);
                        break;
                    case JsonTokenType.Number or JsonTokenType.True or JsonTokenType.False:
                        AddItem(json.ValueSpan, isTrimmed: false);
                        break;
                }
            }
        }

        void AddItem(ReadOnlySpan<byte> item, bool isTrimmed)
        {
            item = isTrimmed || Padding.Trim(item).IsEmpty ? Padding.Trim(item) : item;
            if (item.Length > SuggesterBuilder.MaxTextLength)
            {
                throw Fault($"too long a text ({Units.Size(item.Length)})", $"one may take {SuggesterBuilder.MaxTextLength:N0} bytes, so shorten it");
            }

            if (Padding.Surrounds(item) && !warnings.Has(Doubt.Padding))
            {
                warnings.Add(Doubt.Padding, Padding.Warning(details.Place, item));
            }

            if (!item.IsEmpty)
            {
                items.Add(Encoding.UTF8.GetString(item));
            }
        }

        CommandException Fault(string content, string remedy) => new($"{details.Place} has {content} in column {Units.Quote(columns.All[column])}; {remedy}.");
    }
}
