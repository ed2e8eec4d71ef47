using System.Text;
using System.Text.Json;

namespace HighPerfPrefix.Cli.Input.Json;

/// <summary>Where the JSON of a field's value lies in its record. The kind is the value's first token, or none if the field is missing.</summary>
internal readonly record struct FieldValue(JsonTokenType Kind, Range Text);

/// <summary>Finds the fields with the chosen dotted names in one record after another. Of two with one name the last counts, as in jq.</summary>
internal sealed class FieldPicker(string[] names)
{
    private readonly byte[][] _names = Array.ConvertAll(names, Encoding.UTF8.GetBytes);
    private readonly FieldValue[] _values = new FieldValue[names.Length];
    private readonly FieldPath _path = new();

    public ReadOnlySpan<FieldValue> Values => _values;

    /// <summary>The first field so far that held something and was not chosen.</summary>
    public string? LeftOut { get; private set; }

    /// <summary>Sets <see cref="Values"/>, and tells whether the record has any field, chosen or not.</summary>
    public bool Pick(ReadOnlySpan<byte> record)
    {
        Array.Clear(_values);
        var json = new Utf8JsonReader(record, JsonRecords.Syntax);
        json.Read();
        return PickFields(ref json, parentLength: 0);
    }

    // The reader is a copy, so the caller's stays at the start of the value.
    private static FieldValue ValueAt(Utf8JsonReader json)
    {
        (JsonTokenType kind, int start) = (json.TokenType, (int)json.TokenStartIndex);
        json.Skip();
        return new FieldValue(kind, start..(int)json.BytesConsumed);
    }

    private bool PickFields(ref Utf8JsonReader json, int parentLength)
    {
        bool hasFields = false;
        for (; _path.MoveToField(ref json, parentLength); hasFields = true)
        {
            bool isChosen = false, holdsChosen = false;
            ReadOnlySpan<byte> path = _path.Bytes;
            for (int column = 0; column < _names.Length; column++)
            {
                byte[] name = _names[column];
                if (path.SequenceEqual(name))
                {
                    (_values[column], isChosen) = (ValueAt(json), true);
                }

                holdsChosen |= json.TokenType == JsonTokenType.StartObject && name.Length > path.Length && name[path.Length] == '.' && name.StartsWith(path);
            }

            if (holdsChosen)
            {
                PickFields(ref json, _path.Descend());
                continue;
            }

            if (!isChosen && json.TokenType != JsonTokenType.Null)
            {
                LeftOut ??= _path.ToString();
            }

            json.Skip();
        }

        return hasFields;
    }
}
