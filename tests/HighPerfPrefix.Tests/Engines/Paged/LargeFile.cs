using HighPerfPrefix.Engines.Paged;
using HighPerfPrefix.Format;
using HighPerfPrefix.Tests.Payloads;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Engines.Paged;

/// <summary>A file of some hundred pages with weights and values. Most lie beyond the first read, so reading them shows as traffic.</summary>
internal static class LargeFile
{
    public static readonly BuildOptions Options = Layouts.Paged with { PageSize = 1 << 10, Weighted = true, Values = ValueMode.First };

    /// <summary>A folder of up to five letters from a to d, and a name of digits.</summary>
    public static readonly Row[] Model = RandomRows().Model();

    public static readonly byte[] Bytes = Build(Model, Options);

    public static readonly SpecifiedFile Layout = new(Bytes);

    public static readonly Scenario Scenario = new(Model.Select(row => KeySets.Utf8(row.Key)), probeCount: 200);

    /// <summary>The leaves that opening does not bring.</summary>
    public static readonly SpecifiedPage[] FarLeaves = Array.FindAll(Layout.Leaves, leaf => Layout.PagesStart + leaf.Link.Offset >= FileFront.FirstReadBytes);

    public static byte[] Build(IEnumerable<Row> rows, BuildOptions options)
    {
        using PrefixIndex index = rows.Build(options);
        return index.File.Content.AsSpan().ToArray();
    }

    public static PrefixIndex Open(string path, long? cacheBytes = null)
    {
        File.WriteAllBytes(path, Bytes);
        return PrefixIndex.Open(path, new OpenOptions { CacheBytes = cacheBytes });
    }

    public static PageTree TreeOf(PrefixIndex index) => ((PagedEngine)index.Engine).Tree;

    public static string KeyIn(SpecifiedPage leaf) => Model[leaf.FirstRank].Key;

    private static Row[] RandomRows()
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, 12_000).Select(_ =>
            new Row($"{new string(random.GetItems<char>("abcd", random.Next(1, 6)))}/{random.Next()}", random.Next(2_000), $"{random.NextInt64():x}"))];
    }
}
