using System.Numerics;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Building;
using HighPerfPrefix.Engines.Paper;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions.Monotone;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Engines.Paper;

/// <summary>Keys that are made to collide under the first seed, with the real hash function.</summary>
[Trait("Reaches", "Vectors")]
public sealed class CollisionTests
{
    private static readonly (byte[] First, byte[] Second) Twins = FindTwins();

    // Below the twins, equal hashes have to lead to different extents, names and ranks.
    private static readonly Scenario Colliding = new(
        [.. ((string[])["shared..xa", "shared..xb", "shared..xc"]).Select(byte[] (tail) => [.. Twins.First, .. KeySets.Utf8(tail)]),
        .. ((string[])["shared..xaa", "shared..xab", "shared..xc"]).Select(byte[] (tail) => [.. Twins.Second, .. KeySets.Utf8(tail)]),
        [.. Twins.Second, .. "shared.!"u8]],
        probeCount: 200);

    [Fact]
    public void TheTwinsCollideUnderTheFirstSeedOnly()
    {
        static ulong Hash(ulong seed, byte[] word) => HashedString.HashOnce(new PrefixHasher(seed), new BitString([.. word, 1]));
        Assert.NotEqual(Twins.First, Twins.Second);
        Assert.Equal(Hash(0, Twins.First), Hash(0, Twins.Second));
        Assert.NotEqual(Hash(1, Twins.First), Hash(1, Twins.Second));
    }

    [Theory]
    [InlineData(IndexEngine.ZFast, true)]
    [InlineData(IndexEngine.ZFast, false)]
    [InlineData(IndexEngine.ConstantTime, true)]
    [InlineData(IndexEngine.ConstantTime, false)]
    public void AnEngineTakesTheNextSeed(IndexEngine engine, bool anchors)
    {
        using PrefixIndex index = Indexes.Build(Colliding.Keys, new BuildOptions { Engine = engine, UsesAnchors = anchors });
        Assert.Equal(1UL, index.Trie.Hasher.Seed);
        index.AssertAnswers(Colliding);
    }

    [Theory]
    [InlineData(MonotoneHashKind.ConstantTime)]
    [InlineData(MonotoneHashKind.ZFast)]
    public void EachPartTakesTheNextSeed(MonotoneHashKind kind)
    {
        KeyBatch keys = Colliding.Keys.Batch();
        using ExitNodeMap map = kind == MonotoneHashKind.ZFast
            ? HollowZFastTrie.Build(keys, cancellationToken: Indexes.Token)
            : ConstantTimeMap.Build(keys, cancellationToken: Indexes.Token);
        using var locator = RangeLocator.Build(keys, kind: kind, cancellationToken: Indexes.Token);
        using var hash = MonotoneHash.Build(keys, kind, cancellationToken: Indexes.Token);
        Assert.Equal((1UL, 1UL), (map.Hasher.Seed, locator.Hasher.Seed));
        Assert.Equal(Enumerable.Range(0, keys.Count), Colliding.Keys.Select(key => (int)hash.Rank(key)));
        Assert.All(
            Colliding.Probes.Where(probe => probe.Count > 0),
            probe => Assert.Equal(probe.Range, locator.Locate(probe.Text, map.NameLength(probe.Text))));
    }

    [Fact]
    public void AnchorsRefuseASeedUnderWhichTwoNamesCollide()
    {
        var context = BuildContext.Silent(maxThreads: 1, Indexes.Token);
        using var keys = StringList.CopyOf(Colliding.Keys.Batch());
        using var trie = new CompactedTrie(keys, symbolShift: 3, context);
        using var places = new NativeList<ulong>();
        NodePlaces.Find(trie, places, context);
        Assert.Equal([false, true], ((ulong[])[0, 1]).Select(seed =>
        {
            using var layout = new LayoutWriter();
            return AnchoredRangesBuilder.TryWrite(layout, trie, places, new PrefixHasher(seed), context);
        }));
    }

    /// <summary>
    /// A word's term is the upper half of its product with a 128-bit multiplier. Euclid's algorithm finds the step of
    /// under 64 bits that moves the product least, and that often leaves the upper half alone.
    /// </summary>
    private static (byte[], byte[]) FindTwins()
    {
        var hasher = new PrefixHasher(seed: 0);
        BigInteger multiplier = ((BigInteger)SplitMix.Draw(0, 2) << 64) + SplitMix.Draw(0, 1);
        (BigInteger before, BigInteger moved, BigInteger stepBefore, BigInteger step) = (BigInteger.One << 128, multiplier, 0, 1);
        while (stepBefore + (before / moved * step) <= ulong.MaxValue)
        {
            (before, moved, stepBefore, step) = (moved, before % moved, step, stepBefore + (before / moved * step));
        }

        ulong word = (ulong)Enumerable.Range(0, 1_000).First(word => hasher.Term(0, (ulong)word) == hasher.Term(0, (ulong)word + (ulong)step));
        return (BitConverter.GetBytes(word), BitConverter.GetBytes(word + (ulong)step));
    }
}
