using System.Runtime.InteropServices;
using HighPerfPrefix.Engines.Grammar;
using HighPerfPrefix.Engines.Grammar.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Tests.Damage;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Engines;

[Trait("Reaches", "Vectors")]
public sealed class GrammarEngineTests
{
    private static readonly BuildOptions Grammar = new() { Engine = IndexEngine.Grammar };

    [Fact]
    public void BothSearchesOfABlockAgreeWithAScan()
    {
        var random = new Random(1);
        for (int round = 0; round < 300; round++)
        {
            byte[] alphabet = [0x00, 0xFF, (byte)random.Next(256)];
            int longest = random.GetItems([3, 12, Cell.MaxKeyLength], 1)[0];
            var scenario = new Scenario(
                Enumerable.Range(0, random.Next(1, Cell.MaxPerBlock / longest)).Select(_ => random.GetItems(alphabet, random.Next(1, longest + 1))), 40);
            BlockCells cells = CellsOf(scenario.Keys, random);
            foreach (Probe probe in scenario.Probes.Where(probe => probe.Text.Length > 0))
            {
                byte[] padded = [.. probe.Text, .. random.GetItems(alphabet, 32)];
                Finding[] found =
                    [CellSearch.FindOneByOne(cells, probe.Text, rank: 7),
                        CellSearch.FindWithVectors(ref cells[0], in padded[0], (uint)probe.Text.Length, rank: 7)];
                Assert.All(found, finding => Assert.Equal((probe.Rank + 7, probe.Count, probe.IsKey), (finding.Start, finding.Count, finding.IsKey)));
            }
        }
    }

    [Theory]
    [InlineData(3)]
    [InlineData(8)]
    [InlineData(20)]
    [InlineData(66)]
    [InlineData(98)]
    [InlineData(130)]
    [InlineData(200)]
    [InlineData(1000)]
    [InlineData(100, 100_000)] // About one key for each pair of first bytes, where a node pays least.
    [InlineData(127, 70_000)]
    public void RandomBytesTakeLittleMoreThanTheirOwnSize(int length, int count = 5000)
    {
        var random = new Random(length);
        byte[][] keys = [.. Enumerable.Range(0, count).Select(_ => new byte[length])];
        Array.ForEach(keys, key => random.NextBytes(key));
        Assert.InRange(Indexes.BuildBytes(keys, Grammar).Length, 0, count * ((1.05 * length) + 2));
    }

    [Fact]
    public void EqualSubtreesAreStoredOnce()
    {
        List<byte[]> folder = KeySets.RandomTree(seed: 3, count: 2000);
        int SizeOf(int copies) =>
            Indexes.BuildBytes(Enumerable.Range(0, copies).SelectMany(copy => folder.Select(byte[] (key) => [(byte)copy, .. key])), Grammar).Length;

        Assert.InRange(SizeOf(50), 0, 1.1 * SizeOf(2));
    }

    [Fact]
    public void RealWordsTakeUnderTwoBytesEach()
    {
        byte[][] words = [.. KeySets.Words("pqrs")];
        Assert.InRange(Indexes.BuildBytes(words, Grammar).Length, 0, 2 * words.Length);
    }

    [Fact]
    public void TheFileDoesNotDependOnTheThreadsOrTheOrderOfTheKeys()
    {
        byte[][] words = [.. KeySets.Words("ab")];
        Assert.Equal(
            Indexes.BuildBytes(words, Grammar with { MaxThreads = 1 }), Indexes.BuildBytes(Enumerable.Reverse(words), Grammar with { MaxThreads = 3 }));
    }

    [Fact]
    public void AParseTakesTheFewestTokensWhereAGreedyOneWouldNot()
    {
        var vocabulary = new Vocabulary(capacity: 8);
        Assert.All((ushort[][])[[1], [2], [3], [4], [1, 2], [2, 3, 4]], token => Assert.True(vocabulary.TryAdd(token)));
        Assert.False(vocabulary.TryAdd([1, 2]));
        Assert.Equal([0, 5], vocabulary.Parse([1, 2, 3, 4], new ushort[4]).ToArray());
        Assert.Empty(vocabulary.Parse([1, 9], new ushort[4]).ToArray());
    }

    [Fact]
    public void ANodeCannotLeadToItself()
    {
        using var index = PrefixIndex.Open(WithNodes([0, 0, (byte)'a', 0, 1, (byte)Target.Node(0).Bits], root: 0));
        Assert.Throws<IndexFormatException>(() => index.Count("aaaa"));
        Assert.Throws<IndexFormatException>(() => index.Count(["aaaa"], new long[1]));
        Assert.Throws<IndexFormatException>(() => index.GetString(0));
    }

    [Fact]
    public void NodesCannotOverlapToRepeatALabel()
    {
        // The first node's label would cover the second, which leads to it.
        byte[] nodes = [0, 6 << Node.LabelLengthShift, (byte)'a', 1, 1, 0, /* the root: */ 0, 0, (byte)'a', 0, 1, (byte)Target.Node(0).Bits];
        using var index = PrefixIndex.Open(WithNodes(nodes, root: 6));
        Assert.Throws<IndexFormatException>(() => index.GetString(0));
    }

    /// <summary>The cells, the zeros that end them, and then what a stack might hold.</summary>
    private static BlockCells CellsOf(SortedKeys keys, Random random)
    {
        BlockCells cells = default;
        random.NextBytes(MemoryMarshal.AsBytes((Span<ushort>)cells));
        int count = 0;
        for (int rank = 0; rank < keys.Count; rank++)
        {
            for (int depth = rank == 0 ? 0 : keys[rank].AsSpan().CommonPrefixLength(keys[rank - 1]); depth < keys[rank].Length; depth++)
            {
                cells[count++] = Cell.Of(depth, keys[rank][depth], endsKey: depth == keys[rank].Length - 1);
            }
        }

        cells[count..(count + CellVector.Count)].Clear();
        return cells;
    }

    private static byte[] WithNodes(byte[] records, long root)
    {
        using var layout = new LayoutWriter();
        layout.WriteCount(root);
        layout.WriteCount(1);
        layout.WriteArray([.. records, .. new byte[NodeStore.PaddingBytes]]);
        return new Mutator(Indexes.BuildBytes([[(byte)'a']], Grammar)).Rewrite(sections =>
            sections[sections.FindIndex(section => section.Type == SectionType.GrammarNodes)] = (SectionType.GrammarNodes, layout.Region.AsSpan().ToArray()));
    }
}
