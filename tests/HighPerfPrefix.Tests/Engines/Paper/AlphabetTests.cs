using System.Net;
using System.Numerics;
using HighPerfPrefix.Tests.Bits;
using HighPerfPrefix.Tests.Support;
using static HighPerfPrefix.Tests.Support.Agreement;

namespace HighPerfPrefix.Tests.Engines.Paper;

/// <summary>The indexes of bit strings and of token sequences.</summary>
[Trait("Reaches", "Vectors")]
public sealed class AlphabetTests
{
    private static readonly SearchOptions Page = new() { Offset = 1, Limit = 2, Descending = true };

    [Theory]
    [InlineData(IndexEngine.ZFast)]
    [InlineData(IndexEngine.ConstantTime)]
    public void BitStringsAgreeWithTheModel(IndexEngine engine)
    {
        foreach (int count in (int[])[0, 1, 30, 400])
        {
            var random = new Random(count);
            string Next() => string.Concat(Enumerable.Range(0, random.Next(8)).Select(_ => new string("01"[random.Next(2)], random.Next(4) == 0 ? 11 : 1)));
            string[] given = [.. Enumerable.Range(0, count).Select(_ => Next())], keys = [.. given.Distinct().Order(StringComparer.Ordinal)];
            using BitPrefixIndex built = BitText.Build(given, engine);
            PartChecks.SurvivesSaving(built, BitPrefixIndex.Open, BitPrefixIndex.Open, index =>
            {
                Assert.Equal(keys, Enumerable.Range(0, (int)index.KeyCount).Select(rank => BitText.Show(index.GetKey(rank, out int length), length)));
                foreach (string text in BitText.Prefixes(keys).Concat(Enumerable.Range(0, 200).Select(_ => Next())))
                {
                    (byte[] bits, RankRange range) = (BitText.Pack(text), BitText.RangeOf(keys, text));
                    Expect(
                        (range, range.Count, keys.Contains(text)),
                        (index.Locate(bits, text.Length), index.Count(bits, text.Length), index.Contains(bits, text.Length)),
                        text);
                    Assert.Equal(
                        Enumerable.Reverse(keys[(int)range.Start..(int)range.End]).Skip(1).Take(2),
                        index.Search(bits, text.Length, Page).Select(key => BitText.Show(key.Bits, key.Length)));

                    string to = text[..random.Next(text.Length + 1)] + Next();
                    RankRange between = BitText.RangeWhere(keys, key => string.CompareOrdinal(text, key) <= 0 && string.CompareOrdinal(key, to) <= 0);
                    Expect(between, index.ScanRange(bits, text.Length, BitText.Pack(to), to.Length), (text, to));
                    Expect(!between.IsEmpty, index.AnyInRange(bits, text.Length, BitText.Pack(to), to.Length), (text, to));
                }
            });
        }
    }

    [Fact]
    public void ANetworkMaskCountsItsAddresses()
    {
        static byte[] Address(string text) => IPAddress.Parse(text).GetAddressBytes();
        string[] hosts = ["192.0.2.1", "198.51.95.255", "198.51.96.0", "198.51.100.7", "198.51.127.255", "198.51.128.0"];
        using var index = BitPrefixIndex.Build(hosts.Select(host => (Address(host), 32)), cancellationToken: Indexes.Token);
        byte[] network = Address("198.51.100.0");
        Assert.Equal(new RankRange(2, 5), index.Locate(network, 19));
        PartChecks.AllocatesNothing(() =>
            _ = (index.Count(network, 19), index.Contains(network, 32), index.ScanRange(network, 19, network, 32), index.GetKey(0, out _).Length));
    }

    [Fact]
    public void MisuseOfAnIndexOfBitsIsRefused()
    {
        using BitPrefixIndex weak = BitText.Build(["0", "10", "11"], new BuildOptions { Engine = IndexEngine.ZFast, KeyStorage = KeyStorage.None });
        Assert.Equal(new RankRange(1, 3), weak.LocateWeak("1"));
        Assert.Equal((IndexEngine.ZFast, KeyStorage.None), (weak.Info.Engine, weak.Info.KeyStorage));
        PartChecks.AllThrow<MissingKeysException>(() => weak.Count([0], 1), () => weak.GetKey(0, out _), () => weak.AnyInRange([], 0, [], 0));
        Assert.Throws<ArgumentOutOfRangeException>(() => weak.LocateWeak([0], 9));
        PartChecks.AllThrow<ArgumentException>(
            () => BitText.Build([], IndexEngine.Blocked),
            () => BitPrefixIndex.Build([([0], 9)], cancellationToken: Indexes.Token));
        Assert.Throws<KeyOrderException>(() => BitText.Build(["1", "01"], new BuildOptions { Engine = IndexEngine.ZFast, RequireSorted = true }));
        weak.Dispose();
        PartChecks.AllThrow<ObjectDisposedException>(() => weak.LocateWeak("1"), () => weak.Trie.NameLength([]));
    }

    [Theory]
    [InlineData(IndexEngine.Blocked, null)]
    [InlineData(IndexEngine.ZFast, null)]
    [InlineData(IndexEngine.ZFast, 1)]
    [InlineData(IndexEngine.Grammar, null)]
    [InlineData(IndexEngine.Automaton, null)]
    [InlineData(IndexEngine.Paged, null)]
    [InlineData(IndexEngine.Auto, null)]
    [InlineData(IndexEngine.ConstantTime, null)]
    [InlineData(IndexEngine.ConstantTime, 1)]
    public void TokensAgreeWithTheModel(IndexEngine engine, int? trieSymbolBits)
    {
        var options = new BuildOptions { Engine = engine, TrieSymbolBits = trieSymbolBits };
        CheckTokens<ushort>([0, 1, 0xFF, 0x100, 0xFFFF], options);
        CheckTokens<uint>([0, 0xFF, 0x100, 0xFFFF, 0x1000000, 0xFFFFFFFF], options);
    }

    [Fact]
    public void AFileOfAnotherAlphabetIsRefusedByName()
    {
        (StoredStructure Index, string Name, Func<string, OpenOptions, StoredStructure> Open)[] kinds =
        [
            (Indexes.Build(["a"]), "with PrefixIndex", PrefixIndex.Open),
            (BitText.Build(["0"]), "with BitPrefixIndex", BitPrefixIndex.Open),
            (TokenIndex.Build<ushort>([[1]], cancellationToken: Indexes.Token), "with TokenIndex<ushort>", TokenIndex.Open<ushort>),
            (TokenIndex.Build<uint>([[1]], cancellationToken: Indexes.Token), "with TokenIndex<uint>", TokenIndex.Open<uint>),
        ];
        foreach ((StoredStructure index, string name, _) in kinds)
        {
            PartChecks.WithSavedFile(index, path => Assert.All(kinds.Where(other => other.Name != name), other =>
            {
                IndexFormatException error = Assert.Throws<IndexFormatException>(() => other.Open(path, default));
                Assert.Equal(FormatProblem.WrongKind, error.Problem);
                Assert.Contains(name, error.Message);
            }));
            index.Dispose();
        }

        Assert.Throws<NotSupportedException>(() => TokenIndex.Build<ulong>([], cancellationToken: Indexes.Token));
    }

    private static void CheckTokens<TToken>(TToken[] alphabet, BuildOptions options)
        where TToken : unmanaged, IUnsignedNumber<TToken>, IComparable<TToken>
    {
        var random = new Random(1);
        TToken[] Next() => random.GetItems(alphabet, random.Next(50) == 0 ? 300 : random.Next(6));
        TToken[][] given = [.. Enumerable.Range(0, 300).Select(_ => Next())];
        TToken[][] keys = [.. new SortedSet<TToken[]>(given, Comparer<TToken[]>.Create((left, right) => left.AsSpan().SequenceCompareTo(right)))];
        using TokenIndex<TToken> built = TokenIndex.Build(given, options, Indexes.Token);
        PartChecks.SurvivesSaving(built, TokenIndex.Open<TToken>, TokenIndex.Open<TToken>, index =>
        {
            Assert.Equal(keys, index.Search([]));
            foreach (TToken[] text in keys.Concat(keys.Select(key => key[..random.Next(key.Length + 1)])).Concat(given.Select(_ => Next())))
            {
                int[] ranks = [.. Enumerable.Range(0, keys.Length).Where(rank => keys[rank].AsSpan().StartsWith(text))];
                RankRange range = ranks.Length == 0 ? default : new RankRange(ranks[0], ranks[^1] + 1);
                Expect(
                    (range, range.Count, ranks.Any(rank => keys[rank].Length == text.Length)),
                    (index.Locate(text), index.Count(text), index.Contains(text)),
                    text);
                Expect(true, range.IsEmpty || range == index.LocateWeak(text), text);
                Assert.Equal(Enumerable.Reverse(ranks).Skip(1).Take(2).Select(rank => keys[rank]), index.Search(text, Page));
            }
        });
        PartChecks.AllocatesNothing(() => built.Count(keys[^1]));
        built.Dispose();
        Assert.Throws<ObjectDisposedException>(() => built.Count(keys[0]));
    }
}
