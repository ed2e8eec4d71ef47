using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Suggestions;

namespace HighPerfPrefix.Cli.Query;

/// <summary>What <c>info</c> prints for people.</summary>
internal static class InfoText
{
    public static string Of(IndexInfo info)
    {
        var sizes = new Sizes(info.KeyCount, "key");
        (string, long)[] halves = info.KeyBytes == 0 && StructureOptions.HoldsKeys(info.Engine)
            ? [("index, which is the keys", info.IndexBytes)]
            : [("index", info.IndexBytes), ("keys", info.KeyBytes)];
        string pageSize = info.PageSize is int bytes ? $"\npage size       {bytes:N0}" : "";
        string text = $"""
            format version  {info.FormatVersion}
            engine          {Choices.Engines.NameOf(info.Engine)}{pageSize}
            compact         {YesOrNo(info.IsCompact)}
            both ends       {YesOrNo(info.HasBothEnds)}
            keys            {info.KeyCount:N0}
            changes         {info.ChangeCount:N0}
            key storage     {Choices.Keys.NameOf(info.KeyStorage)}
            weights         {YesOrNo(info.HasWeights)}
            values          {YesOrNo(info.HasValues)}
            {Folding(info)}
            shards          {(info.ShardCount == 0 ? "none" : $"{info.ShardCount:N0}")}
            key set id      {info.KeySetId}
            kernel          {PrefixIndex.Kernel}

            {sizes.OfParts(info.Parts)}

            {sizes.InBytes("total", [.. halves, ("file", info.FileBytes)])}
            """;
        return info is { TrieBits: long trie, HollowTrieBits: long hollow }
            ? $"{text}\n\n{sizes.InBits("measure of the set", [("trie, T(S)", trie), ("hollow trie, HT(S)", hollow)])}"
            : text;
    }

    public static string Of(PrefixTable table)
    {
        TableInfo info = table.Info;
        var sizes = new Sizes(table.RowCount, "row");
        return $"""
            format version  {info.FormatVersion}
            rows            {table.RowCount:N0}
            {Folding(info.Columns[0])}

            {"column",-24}{"distinct values",16}
            {string.Join('\n', table.Columns.Zip(info.Columns, (name, values) => $"{name,-24}{values.KeyCount,16:N0}"))}

            {sizes.OfParts(info.Parts)}

            {sizes.InBytes("total", [("file", info.FileBytes)])}
            """;
    }

    public static string Of(Suggester suggester) => $"""
        {Units.Count(suggester.EntryCount, "suggestion")}{(suggester.HasValues ? " with values" : "")} in {Units.Size(suggester.SizeInBytes)}
        changes         {suggester.Entries.LoggedCount:N0}
        later words     {YesOrNo(suggester.Rules.Has(Abilities.LaterWords))}
        exact first     {YesOrNo(suggester.Rules.Has(Abilities.ExactFirst))}
        any order       {YesOrNo(suggester.Rules.Has(Abilities.AnyOrder))}
        aliases         {YesOrNo(suggester.Entries.Has(Abilities.Aliases))}
        keywords        {YesOrNo(suggester.Entries.Has(Abilities.Keywords))}
        filter columns  {(suggester.FilterFields.Count == 0 ? "none" : string.Join(", ", suggester.FilterFields))}
        """;

    private static string YesOrNo(bool answer) => answer ? "yes" : "no";

    private static string Folding(IndexInfo info) => $"""
        ignore case     {YesOrNo(info.Folding.HasFlag(TextFolding.IgnoreCase))}
        normalize       {Choices.NormalizationOf(info.Folding)}
        """;

    /// <summary>Lists sizes, each with its share for one of <paramref name="count"/> keys or rows.</summary>
    private sealed class Sizes(long count, string noun)
    {
        public string OfParts(IEnumerable<IndexPart> parts) => InBytes("part", parts.Select(part => (part.Name, part.Bytes)));

        public string InBytes(string heading, IEnumerable<(string, long)> rows) => List(heading, "bytes", 8, rows);

        public string InBits(string heading, IEnumerable<(string, long)> rows) => List(heading, "bits", 1, rows);

        private string List(string heading, string unit, double bitsPerUnit, IEnumerable<(string Name, long Size)> rows) =>
            $"{heading,-24}{unit,16}{$"bits per {noun}",14}" +
            string.Concat(rows.Select(row => $"\n{row.Name,-24}{row.Size,16:N0}{(count == 0 ? "-" : $"{bitsPerUnit * row.Size / count:F2}"),14}"));
    }
}
