using System.Text;
using System.Text.Json;
using HighPerfPrefix.Cli.Input.Json;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Input;

/// <summary>Turns rows into the entries of a suggester, each with the aliases, keywords and filter values that its last cells list.</summary>
internal sealed class SuggesterSink(SuggesterBuilder builder, DetailColumns columns, IReadOnlyList<string> fields, bool trims, Warnings warnings) : IKeySink
{
    private readonly byte[] _separator = Encoding.UTF8.GetBytes(columns.Separator ?? "");

    public void Add(KeyBatch keys)
    {
        for (int i = 0; i < keys.Count; i++)
        {
            builder.Add(keys[i]);
        }
    }

    public void Add(ReadOnlySpan<byte> key, Weight? weight, ReadOnlySpan<byte> value, Details details)
    {
        if (columns.All is [])
        {
            builder.Add(key, weight?.Number ?? 1, value);
            return;
        }

        (int firstKeywords, int firstFilter) = (columns.Aliases.Length, columns.Aliases.Length + columns.Keywords.Length);
        builder.Add(new SuggesterEntry(Encoding.UTF8.GetString(key), weight?.Number ?? 1)
        {
            Value = value.ToArray(),
            Aliases = [.. Enumerable.Range(0, firstKeywords).SelectMany(column => ItemsIn(details, column, isProse: false))],
            Keywords = [.. Enumerable.Range(firstKeywords, columns.Keywords.Length).SelectMany(column => ItemsIn(details, column, isProse: true))],
            Filters = [.. fields.SelectMany((field, place) => ItemsIn(details, firstFilter + place, isProse: false).Select(item => (field, item)))],
        });
    }

    public string Complaint(ReadOnlySpan<byte> key) =>
        $"is too long a text ({Units.Size(key.Length)}); a suggestion may take {SuggesterBuilder.MaxTextLength:N0} bytes, so shorten it";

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
                        AddItem(
                            JsonValues.TryUnescape(json, text, out int length) ? text.AsSpan(0, length) : throw Fault("a broken character", "mend or remove it"),
                            trims || isProse);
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
