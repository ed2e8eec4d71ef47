using System.Security.Cryptography;
using HighPerfPrefix.Stores;
using HighPerfPrefix.Tests.Shared;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Stores;

[Trait("Reaches", "Vectors")]
public sealed class CompressedKeyStoreTests
{
    private static readonly BuildOptions Compressed = new() { KeyStorage = KeyStorage.Compressed };

    // The same endings under many stems, with stems on both sides of the longest drop and of the stack room.
    private static readonly SortedKeys Inflected = new(
        from length in (int[])[0, 3, 240, 254, 1_000, 1_016, 3_000]
        from stem in KeySets.Numbers(12)
        from ending in (string[])["", "a", "ami", "ego", "owaliście/index.html"]
        select (byte[])[.. stem, .. Enumerable.Repeat((byte)'x', length), .. KeySets.Utf8(ending)]);

    [Fact]
    public void EveryKindOfReadAgreesWithTheKeys()
    {
        Check(Inflected);

        // Keys that share little get blocks of four or two.
        foreach (int stem in (int[])[50, 0])
        {
            Check(new SortedKeys(KeySets.Numbers(700).Select(byte[] (number) => [.. new byte[stem], .. SHA256.HashData(number)])));
        }

        KeySets.Arbitrary.ForCases(30, keys => Check(new SortedKeys(keys)));

        static void Check(SortedKeys keys)
        {
            using PrefixIndex index = Indexes.Build(keys, Compressed);
            KeyReader reader = index.Keys.OpenReader(new RankRange(0, keys.Count), descending: false);
            var random = new Random(1);
            for (int rank = 0; rank < keys.Count; rank++)
            {
                byte[] key = keys[rank];
                int near = Math.Clamp(rank + random.Next(-9, 10), 0, keys.Count - 1);
                Assert.Equal(key, index.GetKey(rank, new byte[random.Next(2 * key.Length)]));
                Assert.Equal(keys[near], reader.Read(near));
                foreach (byte[] text in (byte[][])[key, [.. key, 0], key[..random.Next(key.Length)], keys[near]])
                {
                    Assert.Equal(key.AsSpan().StartsWith(text), index.Keys.StartsWith(rank, text));
                    Assert.Equal(Mismatch.Of(key, text), index.Keys.Compare(rank, text));
                }
            }
        }
    }

    [Fact]
    public void AKeyThatFitsTheScratchRoomIsDecodedThere()
    {
        using PrefixIndex index = Indexes.Build(Inflected, Compressed);
        for (int rank = 0; rank < Inflected.Count; rank++)
        {
            byte[] scratch = new byte[Inflected[rank].Length];
            Assert.True(index.GetKey(rank, scratch).Overlaps(scratch));
            Assert.Equal(Inflected[rank], scratch);
        }
    }

    [Theory]
    [InlineData(IndexEngine.Blocked)]
    [InlineData(IndexEngine.ZFast)]
    [InlineData(IndexEngine.ConstantTime)]
    public void EveryEngineCountsAndRanksLongKeysWithoutAllocating(IndexEngine engine)
    {
        var scenario = new Scenario(Inflected, probeCount: 300);
        using PrefixIndex index = Indexes.Build(Inflected, Compressed with { Engine = engine });
        index.AssertAnswers(scenario);

        Assert.Equal(0, Allocations.Of(() =>
        {
            foreach ((byte[] text, _, _, _) in scenario.Probes)
            {
                _ = (index.Count(text), index.Contains(text), index.Rank(text));
            }
        }));
    }

    [Fact]
    public void AnyNumberOfThreadsWritesTheSameBytesAndUnsampledBytesSurvive()
    {
        // Enough keys for two rounds of groups, and for a sample that misses most of the rare bytes.
        byte[][] keys =
        [
            .. Enumerable.Range(0, 530_000)
                .Select(byte[] (i) => [.. KeySets.Utf8($"{i:D6}"), .. i % 5_003 == 0 ? [(byte)(128 + (i / 5_003))] : (byte[])[]]),
        ];
        byte[] file = Indexes.BuildBytes(keys, Compressed with { MaxThreads = 1 });
        Assert.True(file.AsSpan().SequenceEqual(Indexes.BuildBytes(keys, Compressed with { MaxThreads = 3 })));

        using var index = PrefixIndex.Open(file);
        int rank = 0;
        foreach (ReadOnlySpan<byte> key in index.Search(""u8))
        {
            Assert.True(key.SequenceEqual(keys[rank++]));
        }

        Assert.Equal(keys.Length, rank);
    }

    [Fact]
    public void WordsTakeLessThanHalfTheRoomOfPlainKeys()
    {
        var words = new SortedKeys(KeySets.Words("Aqu"));
        using PrefixIndex plain = Indexes.Build(words), compressed = Indexes.Build(words, Compressed);
        Assert.Equal((KeyStorage.Compressed, plain.Info.KeySetId), (compressed.Info.KeyStorage, compressed.Info.KeySetId));
        Assert.InRange(compressed.Info.KeyBytes, 1, plain.Info.KeyBytes / 2);
    }

    [Fact]
    public void RandomBytesGrowByAFewBytesPerKeyAtMost()
    {
        var random = new Random(3);
        byte[][] keys = [.. Enumerable.Range(0, 2_000).Select(_ => new byte[200])];
        Array.ForEach(keys, random.NextBytes);
        using PrefixIndex index = Indexes.Build(keys, Compressed);
        Assert.InRange(index.Info.KeyBytes, 1, keys.Length * (200 + 10));
        Assert.All(keys, key => Assert.Equal(key, index.GetKey(index.Rank(key))));
    }
}
