using System.Text;
using HighPerfPrefix.Tests.Payloads;
using HighPerfPrefix.Tests.Support;
using HighPerfPrefix.Text;

namespace HighPerfPrefix.Tests.Queries;

public sealed class ClosestTests
{
    private static readonly byte[][] Pieces = [[.. "a"u8], [.. "b"u8], [.. "c"u8], [.. "é"u8], [.. "한"u8], [0xA9]];

    private readonly Random _random = new(1);

    /// <summary>A key weighs its length, so ties are common.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void KeysComeByTyposThenWeightThenOrder(bool bothEnds)
    {
        using Layouts layouts = bothEnds ? Layouts.WithBothEnds(Texts(600)) : new(Texts(600));
        AssertClosest(layouts.All, layouts.Keys, key => key.Length);
    }

    [Fact]
    public void WithoutWeightsKeysComeByTyposThenOrder()
    {
        var keys = new SortedKeys(Texts(600));
        using PrefixIndex blocked = Indexes.Build(keys), automaton = Indexes.Build(keys, Layouts.Automaton with { BothEnds = true });
        AssertClosest([blocked, automaton], keys, _ => null);
    }

    [Fact]
    public void TheTextIsFoldedAndNoWeightMakesUpForATypo()
    {
        Row[] rows = [new("Straße", 0), new("STRASSEN", 5), new("Trasse", long.MaxValue / 2), new("Strauss", long.MaxValue / 4), new("Gasse", 9)];
        using PrefixIndex index = rows.Build(Rows.Weighted with { Folding = TextFolding.IgnoreCase });
        Assert.Equal(
            [("strasse", 0), ("trasse", 1), ("strassen", 1), ("strauss", 2)],
            index.Closest("STRAßE", cancellationToken: Indexes.Token).Select(key => (key.Key, key.Typos)));
    }

    [Fact]
    public void TenKeysComeUnlessAskedAndOutlastTheIndex()
    {
        PrefixIndex index = Indexes.Build([[0xFF], .. KeySets.Numbers(30)]);
        IReadOnlyList<CloseKey> closest = index.Closest([0xFF], cancellationToken: Indexes.Token);
        index.Dispose();
        Assert.Equal("\uFFFD 0 1 2 3 4 5 6 7 8", string.Join(' ', closest));
        Assert.Equal([0xFF], closest[0].Bytes.ToArray());
        Assert.Throws<DecoderFallbackException>(() => closest[0].Key);
        Assert.Throws<ObjectDisposedException>(() => index.Closest("1", k: 0, cancellationToken: Indexes.Token));
    }

    [Fact]
    public void ItLooksNoFurtherThanItMust()
    {
        var keys = new SortedKeys(KeySets.Numbers(5000));
        var store = new CountingKeyStore(keys);
        using var index = PrefixIndex.Open(Indexes.BuildBytes(keys, Indexes.WithoutLabels), store);
        int ReadsOf(string text, int k, int typos) => store.ReadsOf(() => index.Closest(text, k, typos, Indexes.Token));

        Assert.Equal(0, ReadsOf("1234", k: 0, typos: 3));
        Assert.Equal(2, ReadsOf("1234", k: 1, typos: 3));
        Assert.Equal(ReadsOf("123x", k: 5, typos: 1), ReadsOf("123x", k: 5, typos: 3));
        Assert.True(ReadsOf("123x", k: 50, typos: 1) < ReadsOf("123x", k: 50, typos: 3));
    }

    [Fact]
    public void BadArgumentsAMissingStoreAndACancelledTokenAreRefused()
    {
        using PrefixIndex index = Indexes.Build(["a"]), weak = Indexes.Build(["a"], new() { KeyStorage = KeyStorage.None });
        Assert.Equal("k", Assert.Throws<ArgumentOutOfRangeException>(() => index.Closest("a", -1, 2, Indexes.Token)).ParamName);
        Assert.All([-1, 4], typos =>
            Assert.Contains("0 to 3", Assert.Throws<ArgumentOutOfRangeException>(() => index.Closest("a", 1, typos, Indexes.Token)).Message));
        Assert.IsType(Record.Exception(() => weak.Count("a")).GetType(), Record.Exception(() => weak.Closest("a", 1, 2, Indexes.Token)));
        Assert.Throws<OperationCanceledException>(() => index.Closest("a", 1, 2, new CancellationToken(canceled: true)));
    }

    private IEnumerable<byte[]> Texts(int count) =>
        Enumerable.Range(0, count).Select(byte[] (_) => [.. _random.GetItems(Pieces, _random.Next(8)).SelectMany(piece => piece)]);

    private void AssertClosest(PrefixIndex[] indexes, SortedKeys keys, Func<byte[], long?> weightOf)
    {
        foreach (byte[] text in Texts(60))
        {
            (int k, int typos) = (_random.GetItems([0, 1, 2, 10, 40, int.MaxValue], 1)[0], _random.Next(4));
            (long Rank, int Typos, long? Weight)[] expected =
            [
                .. keys.Select((key, rank) => ((long)rank, Typos: Typos.ToPrefixes(Characters.Decode(text), Characters.Decode(key))[^1], Weight: weightOf(key)))
                    .Where(key => key.Typos <= typos).OrderBy(key => key.Typos).ThenByDescending(key => key.Weight).Take(k),
            ];
            foreach (PrefixIndex index in indexes)
            {
                IReadOnlyList<CloseKey> closest = index.Closest(text, k, typos, Indexes.Token);
                Assert.Equal(expected, closest.Select(key => (key.Rank, key.Typos, key.Weight)));
                Assert.True(closest.All(key => key.Bytes.SequenceEqual(keys[(int)key.Rank])));
            }
        }
    }
}
