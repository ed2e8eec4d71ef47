using System.Buffers;
using System.Text;
using System.Text.Json;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Suggestions;

namespace HighPerfPrefix.Cli.Query;

/// <summary>What <c>info --json</c> prints.</summary>
internal static class InfoJson
{
    public static string Of(IndexInfo info) => ObjectOf(json =>
    {
        json.WriteNumber("formatVersion", info.FormatVersion);
        json.WriteString("engine", Choices.Engines.NameOf(info.Engine));
        json.WriteBoolean("isCompact", info.IsCompact);
        json.WriteBoolean("hasBothEnds", info.HasBothEnds);
        json.WriteNumber("keys", info.KeyCount);
        json.WriteNumber("changeCount", info.ChangeCount);
        json.WriteNumber("indexBytes", info.IndexBytes);
        json.WriteNumber("keyBytes", info.KeyBytes);
        json.WriteNumber("fileBytes", info.FileBytes);
        json.WriteString("keyStorage", Choices.Keys.NameOf(info.KeyStorage));
        json.WriteBoolean("hasWeights", info.HasWeights);
        json.WriteBoolean("hasValues", info.HasValues);
        WriteFolding(json, info.Folding);
        json.WriteNumber("shardCount", info.ShardCount);
        json.WriteString("keySetId", info.KeySetId);
        json.WriteString("kernel", PrefixIndex.Kernel);
        if (info.PageSize is int pageSize)
        {
            json.WriteNumber("pageSize", pageSize);
        }

        if (info is { TrieBits: long trie, HollowTrieBits: long hollow })
        {
            json.WriteNumber("trieBits", trie);
            json.WriteNumber("hollowTrieBits", hollow);
        }

        WriteParts(json, info.Parts);
    });

    public static string Of(Suggester suggester) => ObjectOf(json =>
    {
        json.WriteNumber("entryCount", suggester.EntryCount);
        json.WriteNumber("changeCount", suggester.Entries.LoggedCount);
        json.WriteNumber("fileBytes", suggester.SizeInBytes);
        json.WriteBoolean("hasValues", suggester.HasValues);
        json.WriteBoolean("laterWords", suggester.Rules.Has(Abilities.LaterWords));
        json.WriteBoolean("exactFirst", suggester.Rules.Has(Abilities.ExactFirst));
        json.WriteBoolean("anyOrder", suggester.Rules.Has(Abilities.AnyOrder));
        json.WriteBoolean("hasAliases", suggester.Entries.Has(Abilities.Aliases));
        json.WriteBoolean("hasKeywords", suggester.Entries.Has(Abilities.Keywords));
        json.WriteStartArray("filterFields");
        foreach (string field in suggester.FilterFields)
        {
            json.WriteStringValue(field);
        }

        json.WriteEndArray();
    });

    public static string Of(PrefixTable table) => ObjectOf(json =>
    {
        TableInfo info = table.Info;
        json.WriteNumber("formatVersion", info.FormatVersion);
        json.WriteNumber("rowCount", table.RowCount);
        json.WriteNumber("fileBytes", info.FileBytes);
        WriteFolding(json, info.Columns[0].Folding);
        WriteList(json, "columns", "distinctValues", table.Columns.Zip(info.Columns, (name, values) => (name, values.KeyCount)));
        WriteParts(json, info.Parts);
    });

    private static string ObjectOf(Action<Utf8JsonWriter> writeFields)
    {
        var text = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(text, new JsonWriterOptions { Indented = true, NewLine = "\n" });
        json.WriteStartObject();
        writeFields(json);
        json.WriteEndObject();
        json.Flush();
        return Encoding.UTF8.GetString(text.WrittenSpan);
    }

    private static void WriteFolding(Utf8JsonWriter json, TextFolding folding)
    {
        json.WriteBoolean("ignoreCase", folding.HasFlag(TextFolding.IgnoreCase));
        json.WriteString("normalize", Choices.NormalizationOf(folding));
    }

    private static void WriteParts(Utf8JsonWriter json, IEnumerable<IndexPart> parts) =>
        WriteList(json, "parts", "bytes", parts.Select(part => (part.Name, part.Bytes)));

    private static void WriteList(Utf8JsonWriter json, string list, string measure, IEnumerable<(string, long)> items)
    {
        json.WriteStartArray(list);
        foreach ((string name, long number) in items)
        {
            json.WriteStartObject();
            json.WriteString("name", name);
            json.WriteNumber(measure, number);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
