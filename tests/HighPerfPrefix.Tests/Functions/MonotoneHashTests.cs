using HighPerfPrefix.Tests.Bits;
using HighPerfPrefix.Tests.Engines.Paper;
using HighPerfPrefix.Tests.Support;
using static HighPerfPrefix.Tests.Support.Agreement;

namespace HighPerfPrefix.Tests.Functions;

[Trait("Reaches", "Vectors")]
public sealed class MonotoneHashTests
{
    public static TheoryData<MonotoneHashKind> Kinds => [MonotoneHashKind.ConstantTime, MonotoneHashKind.ZFast];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void EveryKeyOfAnyShapeGetsItsRank(MonotoneHashKind kind)
    {
        Samples.ForArbitrarySets(100, Check);
        string[] shapes = ["no keys", "one key", "only the empty key", "bytes 0x00 and 0xFF", "trailing zero bytes", "Thue-Morse strings", "a random tree"];
        foreach (string shape in shapes)
        {
            Check(KeySets.Named(shape).Keys);
        }

        void Check(SortedKeys keys)
        {
            using MonotoneHash hash = Build(keys, kind);
            AssertRanks(hash, keys);
        }
    }

    // So many keys make the distributor's signatures err hundreds of times.
    [Theory]
    [InlineData(MonotoneHashKind.ConstantTime, 16)]
    [InlineData(MonotoneHashKind.ZFast, 11)]
    public void RealWordsGetTheirRanksInAFewBitsEach(MonotoneHashKind kind, int mostBits)
    {
        var words = new SortedKeys(KeySets.Words("abc"));
        using MonotoneHash hash = Build(words, kind);
        AssertRanks(hash, words);
        Assert.InRange(8.0 * hash.SizeInBytes / words.Count, 1, mostBits);
        Assert.Equal(words.Answer("cat"u8.ToArray()).Rank, hash.Rank("cat"));
    }

    [Fact]
    public void AFewLongKeysCostTheDistributorLittleMoreThanABitPerKey()
    {
        SortedKeys keys = Samples.WithFewLongKeys();
        using MonotoneHash all = Build(keys, MonotoneHashKind.ZFast), shortOnly = Build(keys.Where(key => key.Length < 10), MonotoneHashKind.ZFast);
        AssertRanks(all, keys);
        Assert.InRange(8.0 * (all.SizeInBytes - shortOnly.SizeInBytes) / keys.Count, 0.9, 1.4);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void ItIsAStoredPart(MonotoneHashKind kind)
    {
        var keys = new SortedKeys([.. KeySets.Numbers(100), new byte[300]]);
        using MonotoneHash hash = Build(keys, kind);
        PartChecks.SurvivesSaving(hash, MonotoneHash.Open, MonotoneHash.Open, opened => AssertRanks(opened, keys));
        PartChecks.AllocatesNothing(() => _ = (hash.Rank(keys[0]), hash.Rank("42")));
        hash.Dispose();
        Assert.Throws<ObjectDisposedException>(() => hash.Rank("42"));
    }

    [Fact]
    public void KeysOutOfOrderAreRefusedByPosition()
    {
        Assert.Contains("position 2", Assert.Throws<ArgumentException>(() => MonotoneHash.Build(["a", "c", "b"], cancellationToken: Indexes.Token)).Message);
        Assert.Contains("position 1", Assert.Throws<ArgumentException>(() => MonotoneHash.Build(["a", "a"], cancellationToken: Indexes.Token)).Message);
        Assert.Throws<ArgumentOutOfRangeException>(() => Build([], (MonotoneHashKind)2));
    }

    private static MonotoneHash Build(IEnumerable<byte[]> keys, MonotoneHashKind kind) =>
        MonotoneHash.Build(keys.Batch(), kind, cancellationToken: Indexes.Token);

    private static void AssertRanks(MonotoneHash hash, SortedKeys keys)
    {
        Assert.Equal(keys.Count, hash.KeyCount);
        for (int rank = 0; rank < keys.Count; rank++)
        {
            Expect(rank, hash.Rank(keys[rank]), rank);
        }
    }
}
