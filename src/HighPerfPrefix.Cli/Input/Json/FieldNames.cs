using System.Text.Json;

namespace HighPerfPrefix.Cli.Input.Json;

/// <summary>The dotted names of the fields in some records, in order of appearance. They stand in for the header that JSON lacks.</summary>
internal sealed class FieldNames
{
    // An object that serves as a map has no end of names, and the name of a nested field repeats those around it.
    private const int MaxNames = 1 << 12;
    private const int MaxParentBytes = 1 << 8;

    private readonly OrderedDictionary<string, bool> _hasFields = [];
    private readonly FieldPath _path = new();

    public string[] All => [.. _hasFields.Keys];

    /// <summary>The fields that have none inside them.</summary>
    public string[] Leaves => [.. _hasFields.Where(name => !name.Value).Select(name => name.Key)];

    /// <summary>The first field that holds a list of objects, which may be the true records.</summary>
    public string? ListOfObjects { get; private set; }

    public void Add(ReadOnlySpan<byte> record)
    {
        var json = new Utf8JsonReader(record, JsonRecords.Syntax);
        json.Read();
        AddFields(ref json, parentLength: 0);
    }

    private bool AddFields(ref Utf8JsonReader json, int parentLength)
    {
        bool hasFields = false;
        for (; _path.MoveToField(ref json, parentLength); hasFields = true)
        {
            string name = _path.ToString();
            bool isListed = _hasFields.ContainsKey(name) || (_hasFields.Count < MaxNames && _hasFields.TryAdd(name, false));
            Utf8JsonReader ahead = json;
            if (json.TokenType == JsonTokenType.StartArray && ahead.Read() && ahead.TokenType == JsonTokenType.StartObject)
            {
                ListOfObjects ??= name;
            }

            if (json.TokenType != JsonTokenType.StartObject || !isListed || _path.Bytes.Length > MaxParentBytes)
            {
                json.Skip();
            }
            else if (AddFields(ref json, _path.Descend()))
            {
                _hasFields[name] = true;
            }
        }

        return hasFields;
    }
}
