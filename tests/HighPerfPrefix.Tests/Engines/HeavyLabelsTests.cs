using HighPerfPrefix.Engines.Blocked;
using HighPerfPrefix.Format;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Engines;

[Trait("Reaches", "Vectors")]
public sealed class HeavyLabelsTests
{
    private static readonly SortedKeys Skipping =
        new([.. KeySets.Numbers(1_000), .. Enumerable.Range(0, 100).Select(number => KeySets.Utf8($"skipped/{number}"))]);

    [Theory]
    [InlineData("", 1_100, 0, 0)]
    [InlineData("1", 111, 0, 0)]
    [InlineData("12", 11, 1, 1)]
    [InlineData("skipped", 100, 0, 1)]
    [InlineData("skipped/1", 11, 1, 1)]
    [InlineData("skimmed", 0, 1, 1)]
    public void ACountReadsNoKeyWhereTheWalkAndTheLabelsCompareEveryByte(string prefix, int count, int reads, int readsWithoutLabels)
    {
        foreach ((long? room, int expected) in ((long?, int)[])[(null, reads), (0, readsWithoutLabels)])
        {
            var store = new CountingKeyStore(Skipping);
            using var index = PrefixIndex.Open(Build(Skipping, room), store);
            long[] counts = new long[2];
            Assert.Equal(expected, store.ReadsOf(() => counts[0] = index.Count(prefix)));
            Assert.Equal(expected, store.ReadsOf(() => index.Count([prefix], counts.AsSpan(1))));
            Assert.Equal([count, count], counts);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void LabelsOfAnyRoomGiveExactCountsAndMoreOfThemSpareMoreReads(int seed)
    {
        SortedKeys keys = Folders(seed);
        Probe[] probes = [.. PrefixesAndNearMisses(keys)];
        long whole = LabelBytes(Build(keys, room: 1 << 20));
        int[] heavyReads = [.. ((long[])[0, whole * 3 / 4, 1 << 20]).Select(room =>
        {
            byte[] file = Build(keys, room);
            Assert.InRange(LabelBytes(file), Math.Sign(room), room + 256);
            var store = new CountingKeyStore(keys);
            using var index = PrefixIndex.Open(file, store);
            long[] counts = new long[probes.Length];
            index.Count(new PackedQueries(probes).Batch, counts);
            Assert.Equal(probes.Select(probe => (long)probe.Count), counts);
            Assert.Equal(counts, probes.Select(probe => index.Count(probe.Text)));
            return probes.Where(probe => probe.Count > Block.MaxKeys && probe.Text is not []).Sum(probe => store.ReadsOf(() => index.Count(probe.Text)));
        })];
        Assert.True(heavyReads is [int none, int some, 0] && none > some && some > 0, string.Join(", ", heavyReads));
    }

    [Fact]
    public void HeavyChildrenAreListedWithoutReadingACallersKeys()
    {
        var keys = new SortedKeys(from top in (string[])["var/", "usr/share/", "usr/lib/"] from key in Enumerable.Range(0, 70) select KeySets.Utf8(top + key));
        var store = new CountingKeyStore(keys);
        using var index = PrefixIndex.Open(Build(keys, room: null), store);
        string List(string prefix) => string.Join(' ', index.Children(prefix, "/").Select(child => $"{child.Name}{child.Count}"));
        Assert.Equal(("usr/140 var/70", "usr/lib/70 usr/share/70"), (List(""), List("usr/")));
        Assert.Equal(0, store.Reads);
        Assert.Equal("", List("usr/shale/"));
    }

    [Fact]
    public void KeysWithFewSkipsGetNoLabels() => Assert.Equal(0, LabelBytes(Build(new SortedKeys(KeySets.Numbers(20_000)), room: null)));

    private static byte[] Build(SortedKeys keys, long? room) =>
        Indexes.BuildBytes(keys, new BuildOptions { KeyStorage = KeyStorage.None, TrieLimits = new(LabelBytes: room) });

    private static long LabelBytes(byte[] content)
    {
        using var file = IndexFile.Open(content);
        return file.Has(SectionType.HeavyLabels) ? file[SectionType.HeavyLabels].Length : 0;
    }

    /// <summary>Paths in random folders, whose names are up to 150 bytes long.</summary>
    private static SortedKeys Folders(int seed)
    {
        var random = new Random(seed);
        List<string> folders = ["root/"];
        while (folders.Count < 40)
        {
            folders.Add($"{folders[random.Next(folders.Count)]}{new string(random.GetItems<char>("abc", random.Next(1, 150)))}/");
        }

        return new SortedKeys(folders.SelectMany(folder => Enumerable.Range(0, random.Next(40, 90)).Select(file => KeySets.Utf8(folder + file))));
    }

    private static IEnumerable<Probe> PrefixesAndNearMisses(SortedKeys keys)
    {
        var random = new Random(1);
        for (int i = 0; i < 600; i++)
        {
            byte[] key = keys[random.Next(keys.Count)], prefix = key[..random.Next(1, key.Length + 1)], miss = [.. prefix];
            miss[random.Next(miss.Length)] ^= (byte)(1 << random.Next(8));
            yield return keys.Answer(prefix);
            yield return keys.Answer(miss);
        }
    }
}
