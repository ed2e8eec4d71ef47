using CsCheck;
using HighPerfPrefix.Stores.Packed;
using HighPerfPrefix.Tests.Shared;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Stores;

public sealed class TrieMeterTests
{
    // The compacted paths are 001001 and 010 at the internal nodes, and 10, 10 and the empty string at the leaves.
    [Fact]
    public void ThePapersToySetHasTheMeasuresOfItsFigure()
    {
        string[] strings = ["001001010", "0010011010010", "00100110101"];
        using var meter = new TrieMeter();
        for (int i = 0; i < strings.Length; i++)
        {
            meter.AddBits(strings[i].Length, i == 0 ? -1 : strings[i].AsSpan().CommonPrefixLength(strings[i - 1]));
        }

        Assert.Equal(new TrieMeasures(17, 6), meter.Finish());
        Assert.Equal((17, 6), Measure(strings));
    }

    [Fact]
    public void AnIndexHoldsTheMeasuresOfItsKeysBinaryTrie() =>
        Gen.Select(KeySets.Arbitrary, Gen.Enum<IndexEngine>(), Gen.Enum<KeyStorage>().Where(storage => storage != KeyStorage.External))
            .Where((_, engine, storage) => (engine, storage) is not (IndexEngine.Grammar or IndexEngine.Automaton or IndexEngine.Paged, KeyStorage.None))
            .ForCases(40, AssertMeasures);

    [Theory]
    [InlineData("no keys")]
    [InlineData("one key")]
    [InlineData("only the empty key")]
    [InlineData("bytes 0x00 and 0xFF")]
    public void TheSmallestSetsAreMeasuredToo(string shape) => AssertMeasures([.. KeySets.Named(shape).Keys], IndexEngine.Blocked, KeyStorage.None);

    private static void AssertMeasures(byte[][] keys, IndexEngine engine, KeyStorage storage)
    {
        using PrefixIndex index = Indexes.Build(keys, new BuildOptions { Engine = engine, KeyStorage = storage });
        string[] bits = [.. keys.Select(key => string.Concat(key.Select(value => $"1{value:B8}")) + "0").Distinct()];
        Assert.Equal(Measure(bits), (index.Info.TrieBits.Value, index.Info.HollowTrieBits.Value));
    }

    /// <summary>The paper's two sums, which are empty and count as 0 where there is no node to sum over.</summary>
    private static (long Trie, long Hollow) Measure(string[] strings)
    {
        List<(int PathLength, bool IsInternal)> nodes = strings is [] ? [] : [.. Nodes(strings, start: 0)];
        return (
            Math.Max(nodes.Sum(node => node.PathLength + 1) - 1, 0),
            Math.Max(nodes.Where(node => node.IsInternal).Sum(node => (int)Math.Ceiling(Math.Log2(node.PathLength + 1)) + 1) - 1, 0));
    }

    private static IEnumerable<(int PathLength, bool IsInternal)> Nodes(string[] strings, int start)
    {
        int extent = strings.Min(text => text.AsSpan().CommonPrefixLength(strings[0]));
        return strings.Length == 1
            ? [(extent - start, false)]
            : [(extent - start, true), .. strings.GroupBy(text => text[extent]).SelectMany(child => Nodes([.. child], extent + 1))];
    }
}
