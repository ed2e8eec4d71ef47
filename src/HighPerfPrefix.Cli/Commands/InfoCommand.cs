using System.Buffers;
using System.CommandLine;
using System.Text.Json;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Commands;

internal sealed class InfoCommand : IndexCommand
{
    private readonly Option<bool> _json = Flag("--json", "Print one JSON object.");

    public InfoCommand()
        : base("info", "Describe an index and the size of each of its parts.") => Add(_json);

    public override string Examples => """
        hpprefix info words.hpx
        hpprefix info words.hpx --json | jq .indexBytes
        """;

    protected override bool NeedsKeys(ParseResult parsed) => false;

    protected override int Run(PrefixIndex index, ParseResult parsed, Shell shell)
    {
        if (parsed.GetValue(_json))
        {
            WriteJson(index.Info, shell.Output);
        }
        else
        {
            WriteTable(index.Info, shell.Output);
        }

        return ExitStatus.Success;
    }

    private static string Normalization(IndexInfo info) => Choices.Normalizations.NameOf(info.Folding & ~TextFolding.IgnoreCase);

    private static void WriteTable(IndexInfo info, ResultWriter output)
    {
        output.WriteLine($"""
            format version  {info.FormatVersion}
            engine          {Choices.Engines.NameOf(info.Engine)}
            keys            {info.KeyCount:N0}
            key storage     {Choices.Keys.NameOf(info.KeyStorage)}
            ignore case     {(info.Folding.HasFlag(TextFolding.IgnoreCase) ? "yes" : "no")}
            normalize       {Normalization(info)}
            shards          {(info.ShardCount == 0 ? "none" : $"{info.ShardCount:N0}")}
            key set id      {info.KeySetId}
            kernel          {PrefixIndex.Kernel}
            """);
        WriteSizes("part", "bytes", 8, [.. info.Parts.Select(part => (part.Name, part.Bytes))]);
        WriteSizes("total", "bytes", 8, [("index", info.IndexBytes), ("keys", info.KeyBytes), ("file", info.FileBytes)]);
        if (info is { TrieBits: long trie, HollowTrieBits: long hollow })
        {
            WriteSizes("measure of the set", "bits", 1, [("trie, T(S)", trie), ("hollow trie, HT(S)", hollow)]);
        }

        void WriteSizes(string heading, string unit, double bitsPerUnit, (string Name, long Size)[] rows)
        {
            output.WriteLine($"\n{heading,-24}{unit,16}{"bits per key",14}");
            foreach ((string name, long size) in rows)
            {
                output.WriteLine($"{name,-24}{size,16:N0}{(info.KeyCount == 0 ? "-" : $"{bitsPerUnit * size / info.KeyCount:F2}"),14}");
            }
        }
    }

    private static void WriteJson(IndexInfo info, ResultWriter output)
    {
        var text = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(text, new JsonWriterOptions { Indented = true, NewLine = "\n" });
        json.WriteStartObject();
        json.WriteNumber("formatVersion", info.FormatVersion);
        json.WriteString("engine", Choices.Engines.NameOf(info.Engine));
        json.WriteNumber("keys", info.KeyCount);
        json.WriteNumber("indexBytes", info.IndexBytes);
        json.WriteNumber("keyBytes", info.KeyBytes);
        json.WriteNumber("fileBytes", info.FileBytes);
        json.WriteString("keyStorage", Choices.Keys.NameOf(info.KeyStorage));
        json.WriteBoolean("ignoreCase", info.Folding.HasFlag(TextFolding.IgnoreCase));
        json.WriteString("normalize", Normalization(info));
        json.WriteNumber("shards", info.ShardCount);
        json.WriteString("keySetId", info.KeySetId);
        json.WriteString("kernel", PrefixIndex.Kernel);
        if (info is { TrieBits: long trie, HollowTrieBits: long hollow })
        {
            json.WriteNumber("trieBits", trie);
            json.WriteNumber("hollowTrieBits", hollow);
        }

        json.WriteStartArray("parts");
        foreach (IndexPart part in info.Parts)
        {
            json.WriteStartObject();
            json.WriteString("name", part.Name);
            json.WriteNumber("bytes", part.Bytes);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
        json.Flush();
        output.WriteLine(text.WrittenSpan);
    }
}
