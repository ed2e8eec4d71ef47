using HighPerfPrefix.Bits;
using HighPerfPrefix.Building;
using HighPerfPrefix.Engines.Paper;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions.Monotone;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Engines.Paper;

/// <summary>The worked example of "Fast Prefix Search in Little Space, with Applications".</summary>
public sealed class FigureTests
{
    private const int Endless = HollowZFastTrie.Endless;

    private static readonly string[] Keys = ["001001010", "0010011010010", "00100110101"];

    // Figure 2 shows the full trie. In the hollow one, the handles of the three leaves map to ∞ as well.
    private static readonly (string Handle, int ExtentLength, bool IsLeaf)[] T =
    [
        ("0", Endless, false), ("00", Endless, false), ("0010", 6, false),
        ("0010010", Endless, false), ("00100101", 9, true),
        ("0010011", Endless, false), ("00100110", 10, false),
        ("00100110100", Endless, false), ("001001101001", 13, true),
        ("00100110101", 11, true),
    ];

    private static BuildContext Context => BuildContext.Silent(maxThreads: 1, Indexes.Token);

    [Fact]
    public void TheHandlesAndPseudohandlesAreThoseOfFigure2()
    {
        using StringList keys = KeyList();
        using var trie = new CompactedTrie(keys, symbolShift: 0, Context);
        List<(string, int, bool)> entries = [];
        foreach (TrieNode node in trie.Nodes(Context))
        {
            foreach ((int length, bool isHandle) in new ProbedLengths(node))
            {
                entries.Add((Keys[node.FirstKey][..length], isHandle ? node.ExtentLength : Endless, isHandle && node.IsLeaf));
            }
        }

        Assert.Equal(T, entries);
    }

    [Fact]
    public void TheStoredTrieIsTheFunctionTOfFigure2()
    {
        using BitPrefixIndex index = BitText.Build(Keys, IndexEngine.ZFast);
        var trie = (HollowZFastTrie)index.Trie;
        foreach ((string handle, int extentLength, bool isLeaf) in T)
        {
            ulong hash = HashedString.HashOnce(trie.Hasher, new BitString(BitText.Pack(handle), handle.Length));
            Assert.Equal(isLeaf ? Endless : extentLength, trie.ExtentLengthAt(hash, handle.Length));
        }
    }

    [Fact]
    public void TheLocatorHasThePAndBOfFigure2()
    {
        using StringList keys = KeyList();
        using var trie = new CompactedTrie(keys, symbolShift: 0, Context);
        using var boundaries = new BoundaryList(keys);
        BoundaryRangesBuilder.FindBoundaries(trie, boundaries, Context);
        using var layout = new LayoutWriter();
        boundaries.WriteMarks(layout);
        using var marks = new BitVector(new LayoutReader(layout.Region));

        Assert.Equal(
            [("001001", true), ("0010011", false), ("001001101", true), ("00100110101", true), ("0010011011", false), ("00101", false)],
            Enumerable.Range(0, (int)boundaries.Count).Select(i => (BitText.Show(boundaries[i]), marks[i])));
    }

    [Theory]
    [InlineData(IndexEngine.ZFast)]
    [InlineData(IndexEngine.ConstantTime)]
    public void TheName0010011LocatesRanks1To3(IndexEngine engine)
    {
        using BitPrefixIndex index = BitText.Build(Keys, engine);
        byte[] prefix = BitText.Pack("001001101");
        Assert.Equal(7, index.Trie.NameLength(prefix, 9));
        Assert.Equal(new RankRange(1, 3), index.Locator.Locate(prefix, 7));
    }

    [Fact]
    public void Algorithm1LeavesARootWhoseExtentIsEmpty()
    {
        using BitPrefixIndex index = BitText.Build(["0", "1"], IndexEngine.ZFast);
        Assert.Equal(1, index.Trie.NameLength(BitText.Pack("1"), 1));
    }

    private static StringList KeyList()
    {
        var keys = new StringList();
        Array.ForEach(Keys, key => keys.Add(new BitString(BitText.Pack(key), key.Length)));
        return keys;
    }
}
