using HighPerfPrefix.Engines.Compact;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Engines;

// Small sets never fit the budget, so the shared suite links all that it can. These sets stop earlier.
[Trait("Reaches", "Vectors")]
public sealed class CompactEngineTests
{
    private static readonly BuildOptions Compact = new() { Compact = true };

    [Fact]
    public void RealWordsTakeUnderEightBitsEach()
    {
        var scenario = new Scenario(KeySets.Words("cps"), probeCount: 200);
        using PrefixIndex index = Indexes.Build(scenario.Keys, Compact);
        Assert.True(index.Info is { IsCompact: true, Engine: IndexEngine.Blocked });
        Assert.InRange(index.Info.IndexBytes, 1, index.KeyCount);
        index.AssertAnswers(scenario);
    }

    [Fact]
    public void EqualRecordsAreStoredOnce()
    {
        var scenario = new Scenario(KeySets.Numbers(20_000), probeCount: 200);
        using PrefixIndex index = Indexes.Build(scenario.Keys, Compact);
        Assert.InRange(index.Info.Parts.Single(part => part.Name == "compact-records").Bytes, 1, 1_000);
        index.AssertAnswers(scenario);
    }

    [Theory]
    [InlineData(0, 1, 1)]
    [InlineData(255, 31, 2)]
    [InlineData(256, 32, 7)]
    [InlineData((1L << 56) - 1, 1 << 28, 12)]
    public void ALinkTakesOnlyTheBytesThatItNeeds(long record, long skip, int bytes)
    {
        using var content = new NativeList<byte>();
        new Link(record, skip).Write(content);
        Assert.Equal(bytes, content.Count);
        content.AddRange(Enumerable.Repeat(byte.MaxValue, sizeof(ulong)).ToArray());
        Assert.Equal(new Link(record, skip), Link.Read(content.Region, offset: 0));
    }

    [Fact]
    public void OtherEnginesRefuseTheSetting() =>
        Assert.Contains(
            "Only the blocked engine",
            Assert.Throws<ArgumentException>(() => Indexes.Build(["a"], Compact with { Engine = IndexEngine.ZFast })).Message,
            StringComparison.Ordinal);
}
