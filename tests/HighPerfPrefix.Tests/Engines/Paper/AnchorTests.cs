using HighPerfPrefix.Bits;
using HighPerfPrefix.Engines.Paper;
using HighPerfPrefix.Functions.Codes;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Engines.Paper;

/// <summary>The range locator that an index usually holds. <see cref="TriePartTests"/> checks its answers on arbitrary sets.</summary>
public sealed class AnchorTests
{
    [Theory]
    [InlineData(0, 0, 1)]
    [InlineData(1, 2, 3)]
    [InlineData(3, 7, BitVector.MaxLength)]
    [InlineData(7, BitVector.MaxLength, 1)]
    [InlineData((1 << 30) - 1, (1 << 14) - 1, 1)]
    public void APlaceSurvivesPackingAndLiesInItsRange(long depth, long offset, long count)
    {
        var place = new NodePlace(depth, offset, count);
        Symbol range = NodePlace.RangeOf(place.Pack());
        Assert.Equal(place, NodePlace.Unpack(place.Pack()));
        Assert.InRange(place.Pack(), range.Least, range.Least + WordBits.LowMask(range.RawBits));
    }

    [Theory]
    [InlineData(IndexEngine.ZFast)]
    [InlineData(IndexEngine.ConstantTime)]
    public void OrdinaryKeysGetAnchorsAndAChainOrBitsGetThePapersLocator(IndexEngine engine)
    {
        var options = new BuildOptions { Engine = engine };
        using PrefixIndex numbers = Indexes.Build(KeySets.Numbers(20_000), options);
        using PrefixIndex chain = Indexes.Build(Enumerable.Range(1, 6_000).Select(length => new byte[length]), options);
        using BitPrefixIndex bits = BitText.Build(BitText.All(longest: 5), options);
        Assert.IsType<BoundaryRanges>(bits.Locator.Ranges);
        Assert.IsType<AnchoredRanges>(numbers.Locator.Ranges);
        Assert.IsType<BoundaryRanges>(chain.Locator.Ranges);
        Assert.Equal(new RankRange(2_999, 6_000), chain.LocateWeak(new byte[3_000]));
    }
}
