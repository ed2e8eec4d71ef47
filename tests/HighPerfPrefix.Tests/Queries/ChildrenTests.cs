using System.Buffers;
using System.Text;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Queries;

public sealed class ChildrenTests
{
    private static readonly byte[][] Pieces = [[.. "a"u8], [.. "b"u8], [.. "/"u8], [.. "é"u8], [.. "한"u8], [.. "😀"u8], [0xC3], [0xED], [0xA0], [0xFF], [0]];

    [Fact]
    public void ChildrenAreTheDistinctCutsOfTheKeys()
    {
        var random = new Random(1);
        byte[] Text(int most) => [.. random.GetItems(Pieces, random.Next(most + 1)).SelectMany(piece => piece)];

        using var layouts = new Layouts(Enumerable.Range(0, 3000).Select(_ => Text(7)));
        byte[][] separators = [[], [], [.. "/"u8], [.. "é"u8], [.. "aab"u8], [.. "a/a"u8]];
        for (int round = 0; round < 60; round++)
        {
            AssertChildren(layouts, Text(3), separators[round % separators.Length], random);
        }
    }

    [Theory]
    [InlineData("no keys")]
    [InlineData("only the empty key")]
    [InlineData("a 256-way node whose extent is a key")]
    [InlineData("skips of 254 to 258 bytes")]
    [InlineData("branchings far below a heavy node")]
    [InlineData("a random tree")]
    [Trait("Reaches", "Vectors")]
    public void AnyShapeHasTheChildrenOfAScan(string shape)
    {
        Scenario scenario = KeySets.Named(shape);
        using var layouts = new Layouts(scenario.Keys);
        Assert.All(scenario.Probes[..20], (probe, number) => AssertChildren(layouts, probe.Text, number % 2 == 0 ? [] : [0x81], new Random(number)));
    }

    [Fact]
    public void AChildCostsTwoReadsHoweverManyKeysItHas()
    {
        var keys = new SortedKeys(Enumerable.Range(0, 20_000).Select(number => KeySets.Utf8($"{number % 3}/{number}")));
        var store = new CountingKeyStore(keys);
        using var index = PrefixIndex.Open(Indexes.BuildBytes(keys, Indexes.WithoutLabels), store);
        Assert.Equal(["0/", "1/", "2/"], index.Children("", "/").Select(child => child.Name));
        Assert.Equal(6, store.Reads);
    }

    [Fact]
    public void StartingAfterANameReadsNoChildBeforeIt()
    {
        var keys = new SortedKeys(Enumerable.Range(10_000, 20_000).Select(number => KeySets.Utf8($"{number}/file")));
        var store = new CountingKeyStore(keys);
        using var index = PrefixIndex.Open(Indexes.BuildBytes(keys, Indexes.WithoutLabels), store);
        Assert.Equal(["29998/", "29999/"], index.Children("", "/", startAfter: "29997/", cancellationToken: Indexes.Token).Select(child => child.Name));
        Assert.InRange(store.Reads, 1, 8);
    }

    [Fact]
    public void ThePrefixAndTheSeparatorAreFolded()
    {
        using PrefixIndex index = Indexes.Build(["AxBxC", "axD"], new BuildOptions { Folding = TextFolding.IgnoreCase });
        Assert.Equal([("axbx", 1, null), ("axd", 1L, (long?)null)], index.Children("AX", "X").Select(child => (child.Name, child.Count, child.Weight)));
        Assert.Equal(["axd"], index.Children("AX", "X", startAfter: "AXBX", cancellationToken: Indexes.Token).Select(child => child.Name));
    }

    private static void AssertChildren(Layouts layouts, byte[] prefix, byte[] separator, Random random)
    {
        (string Name, long, long?)[] expected =
        [
            .. from key in layouts.Keys
               where key.AsSpan().StartsWith(prefix)
               group key by Convert.ToHexString(key, 0, prefix.Length + CutOf(key.AsSpan(prefix.Length), separator)) into child
               select (child.Key, child.LongCount(), (long?)child.Sum(key => key.Length)),
        ];
        Array.Sort(expected, (left, right) => string.CompareOrdinal(left.Name, right.Name));
        var page = new SearchOptions { Offset = random.Next(4), Limit = random.Next(5), Descending = random.Next(2) == 0 };
        byte[] some = expected is [] ? prefix : Convert.FromHexString(expected[random.Next(expected.Length)].Name);
        byte[][] starts = [[], prefix, some, some[..random.Next(some.Length + 1)], [.. some, .. Pieces[random.Next(Pieces.Length)]], [0xFF, 0xFF]];
        foreach (PrefixIndex index in layouts.All)
        {
            foreach (byte[] start in starts)
            {
                string name = Convert.ToHexString(start);
                AssertRows(expected.Where(row => string.CompareOrdinal(row.Name, name) > 0), index.Children(prefix, separator, start));
                AssertRows(
                    expected.Where(row => string.CompareOrdinal(row.Name, name) < 0).Reverse(),
                    index.Children(prefix, separator, start, new SearchOptions { Descending = true }));
            }

            AssertRows(expected, index.Children(prefix, separator));
            AssertRows(
                (page.Descending ? Enumerable.Reverse(expected) : expected).Skip((int)page.Offset).Take((int)page.Limit),
                index.Children(prefix, separator, page));
        }
    }

    private static void AssertRows(IEnumerable<(string, long, long?)> expected, IEnumerable<Child> children)
    {
        // The assertion is too slow to make for every listing.
        IEnumerable<(string, long, long?)> rows = children.Select(child => (Convert.ToHexString(child.Bytes), child.Count, child.Weight));
        if (!expected.SequenceEqual(rows))
        {
            Assert.Equal(expected, rows);
        }
    }

    private static int CutOf(ReadOnlySpan<byte> rest, byte[] separator) =>
        separator is not [] ? (rest.IndexOf(separator) is >= 0 and int found ? found + separator.Length : rest.Length)
        : Rune.DecodeFromUtf8(rest, out _, out int length) == OperationStatus.Done ? length
        : Math.Min(rest.Length, 1);
}
