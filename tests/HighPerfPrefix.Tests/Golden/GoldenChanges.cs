using HighPerfPrefix.Tests.Payloads;
using HighPerfPrefix.Tests.Suggestions;
using HighPerfPrefix.Tests.Support;
using static HighPerfPrefix.Tests.Golden.GoldenKeys;

namespace HighPerfPrefix.Tests.Golden;

/// <summary>The golden files of version 2. Each starts from wrong content, which three commits bring to that of a sheet of version 1.</summary>
internal static class GoldenChanges
{
    private static readonly BuildOptions Payloads = new() { Weighted = true, Values = ValueMode.Unique };

    public static GoldenFile[] All =>
    [
        Index("changed-payloads", Payloads with { KeyStorage = KeyStorage.Compressed }),
        Index("changed-paged", Payloads with { Engine = IndexEngine.Paged, PageSize = 1_000 }),
        GoldenFile.Of("changed-suggester", GoldenSuggesters.OfCatalogue, EditSuggester, path => Suggester.Open(path), GoldenSuggesters.AskCatalogue),
    ];

    private static GoldenFile Index(string name, BuildOptions options) =>
        GoldenFile.Of(name, AnswerSheet.OfPayloads, path => EditIndex(path, options), path => PrefixIndex.Open(path), GoldenIndexes.AskPayloads);

    private static PrefixIndex EditIndex(string path, BuildOptions options)
    {
        Row[] Every(int first) => [.. Weighted.Where((_, rank) => rank % 20 == first)];

        (Row[] missing, Row[] wrong, Row[] surplus) = (Every(0), Every(1), [.. Every(2).Select(row => row with { Key = $"{row.Key}!" })]);
        Weighted.Except(missing).Except(wrong).Concat(wrong.Select(row => new Row(row.Key, 5, "old"))).Concat(surplus).Build(options, path).Dispose();
        using var editor = PrefixIndexEditor.Open(path);
        Array.ForEach(missing, row => editor.Add(row.Key, KeySets.Utf8(row.Value)));
        editor.Add("passing", weight: 1L << 40);
        editor.Commit();
        Array.ForEach(wrong, row => editor.Add(row.Key, row.Weight, KeySets.Utf8(row.Value)));
        Array.ForEach(surplus, row => editor.Remove(row.Key));
        editor.Commit();
        Array.ForEach(missing, row => editor.Increment(row.Key, row.Weight - 1));
        editor.Remove("passing");
        editor.Commit();
        return editor.Snapshot();
    }

    private static Suggester EditSuggester(string path)
    {
        SuggesterEntry[] Every(int first) => [.. GoldenSuggesters.Catalogue.Where((_, number) => number % 15 == first)];

        (SuggesterEntry[] missing, SuggesterEntry[] light) = (Every(0), Every(5));
        SuggesterEntry[] surplus = [.. Every(10).Select(entry => entry with { Text = $"{entry.Text} too" })];
        IEnumerable<SuggesterEntry> first = GoldenSuggesters.Catalogue.Except(missing).Except(light).Concat(light.Select(entry => entry with { Weight = -1 }));
        using Suggester built = Catalogues.Build(first.Concat(surplus), GoldenSuggesters.Everything);
        built.Save(path);
        using var editor = SuggesterEditor.Open(path);
        Array.ForEach(missing, entry => editor.Add(entry with { Weight = 0.5 }));
        editor.Commit();
        Array.ForEach(surplus, entry => editor.Remove(entry.Text));
        Array.ForEach(light, entry => editor.Increment(entry.Text, entry.Weight + 1));
        editor.Commit();
        Array.ForEach(missing, entry => editor.Add(entry.Text, entry.Weight));
        editor.Commit();
        return editor.Snapshot();
    }
}
