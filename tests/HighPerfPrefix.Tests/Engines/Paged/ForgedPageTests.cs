using System.Runtime.InteropServices;
using HighPerfPrefix.Engines.Paged;
using HighPerfPrefix.Format;
using HighPerfPrefix.Tests.Damage;
using HighPerfPrefix.Tests.Payloads;
using HighPerfPrefix.Tests.Support;
using static HighPerfPrefix.Tests.Engines.Paged.PageForge;

namespace HighPerfPrefix.Tests.Engines.Paged;

/// <summary>Pages that lie under good checksums. A worker turns a hang into a failure.</summary>
public sealed class ForgedPageTests
{
    private static readonly Dictionary<string, Func<PageForge, byte[]>> Lies = new()
    {
        ["a root that is a leaf"] = forge => forge.Finish(Leaf(0, "a", "b"), keyCount: 2),
        ["a page that is its own child"] = forge => Over(forge, Entries(1, 0, ("a", 2, new(0, 0, Length: 21))), level: 2),
        ["a leaf that is a directory"] = forge => Over(forge, Entries(1, 0, ("a", 2, new(0, 0, Length: 21)))),
        ["a level that is skipped"] = forge => Over(forge, Leaf(0, "a", "b"), level: 2),
        ["too many levels"] = forge => Tower(forge, PageFormat.MaxLevel + 1),
        ["a leaf with too few keys"] = forge => Over(forge, Leaf(0, "a")),
        ["a leaf with no keys"] = forge => Over(forge, Leaf(0)),
        ["a leaf with too many keys"] = forge => Over(forge, Leaf(0, "a", "b", "c")),
        ["a leaf that starts too late"] = forge => Over(forge, Leaf(1, "b")),
        ["a root with too few keys"] = forge => forge.Finish(Entries(1, 0, ("a", 1, forge.Add(Leaf(0, "a")))), keyCount: 2),
        ["counts that overflow"] = forge => forge.Finish(
            Entries(1, 0, ("a", long.MaxValue, forge.Add(Leaf(0, "a"))), ("b", long.MaxValue, default), ("c", 4, default)), keyCount: 2),
        ["a page past the last"] = forge => forge.Finish(Entries(1, 0, ("a", 2, forge.Add(Leaf(0, "a", "b")) with { Number = 1 })), keyCount: 2),
        ["a page past the section"] = forge => forge.Finish(Entries(1, 0, ("a", 2, forge.Add(Leaf(0, "a", "b")) with { Offset = 1 })), keyCount: 2),
        ["a page shorter than its checksum"] = forge => forge.Finish(Entries(1, 0, ("a", 2, forge.Add(Leaf(0, "a", "b")) with { Length = 7 })), keyCount: 2),
        ["more pages than fit"] = forge =>
        {
            byte[] root = Entries(1, 0, ("a", 2, forge.Add(Leaf(0, "a", "b"))));
            forge.PageCount = uint.MaxValue;
            return forge.Finish(root, keyCount: 2);
        },
        ["billions of entries"] = forge => forge.Finish([.. Numbers(1, int.MaxValue, 0), .. Plain([0])], FileHeader.MaxKeyCount),
        ["a number that never ends"] = forge => Over(forge, [.. Enumerable.Repeat((byte)0xFF, 30)]),
        ["a first string that drops a byte"] = forge => OverKeys(forge, Plain([1, 97, 1, 98])),
        ["a long drop past the start"] = forge => OverKeys(forge, Plain([0, 97, 30, .. Numbers(int.MaxValue - 30), 98])),
        ["a string with no marker"] = forge => OverKeys(forge, Plain([97, 97, 1, 98])),
        ["an escape that ends the stream"] = forge => OverKeys(forge, Plain([0, 97, 1, 31])),
        ["too few strings"] = forge => OverKeys(forge, Plain([0, 97, 98, 99])),
        ["too many strings"] = forge => OverKeys(forge, Plain([0, 97, 1, 98, 1, 99])),
        ["a stream longer than its page"] = forge => OverKeys(forge, [.. Numbers(1 << 30, 1 << 30), 0, 97, 1, 98]),
        ["a frame that is none"] = forge => OverKeys(forge, [.. Numbers(40, 4), 0, 97, 1, 98]),
        ["a frame that ends too soon"] = forge => OverKeys(forge, Packed(TwoKeys(100), claimedLength: 101)),
        ["a bomb that owns up"] = forge => OverKeys(forge, Packed(TwoKeys(PageFormat.MaxInflated + 1), PageFormat.MaxInflated + 1)),
        ["a bomb that claims to be small"] = forge => OverKeys(forge, Packed(TwoKeys(16 << 20), claimedLength: 100)),
        ["a bomb that claims two gigabytes"] = forge => OverKeys(forge, Packed(TwoKeys(100), claimedLength: 2_000_000_000)),
        ["weights that overflow"] = forge => forge.Finish(
            [.. Entries(1, 0, ("a", 2, forge.Add([.. Leaf(0, "a", "b"), .. Plain(Numbers(0, long.MaxValue, 1))]))), .. Plain(Numbers(0, 5, 5))],
            keyCount: 2,
            hasWeights: true),
    };

    public static TheoryData<string> LieNames => [.. Lies.Keys];

    [Fact]
    public void TheForgesHonestFilesAnswer()
    {
        foreach (byte[] file in (byte[][])[Tower(new(), 1), Tower(new(), PageFormat.MaxLevel), OverKeys(new(), Packed(TwoKeys(100), claimedLength: 100))])
        {
            using var index = PrefixIndex.Open(file);
            Assert.Equal(("a", 1, 1), (index.GetString(0), index.Count("b"), index.CountMatches(KeyPattern.Glob("*a"), Indexes.Token)));
        }

        Assert.Equal(21, new PageForge().Add(Entries(1, 0, ("a", 2, new(0, 0, Length: 21)))).Length);
    }

    [Theory]
    [MemberData(nameof(LieNames))]
    public void ALieIsRefusedInLittleMemory(string lie) => new Worker(() =>
    {
        byte[] file = Lies[lie](new PageForge());
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        Assert.Equal(FormatProblem.Damaged, Assert.Throws<IndexFormatException>(() =>
        {
            using var index = PrefixIndex.Open(file);
            return index.Search("").ToStrings();
        }).Problem);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - allocated, 0, 1 << 20);

        using var exerciser = new Exerciser(folder: "");
        exerciser.Run(file);
    }).Finish();

    [Fact]
    public void APageThatFailsAgainAndAgainTakesItsRoomOnce()
    {
        using var exerciser = new Exerciser(folder: "");
        exerciser.Run(OverKeys(new(), Packed(TwoKeys(100), PageFormat.MaxInflated)));
        Assert.InRange(exerciser.Refusals, 50, long.MaxValue);
    }

    /// <summary>Each string is the one before and a byte, so spelled out they would take 34 gigabytes.</summary>
    [Fact]
    public void APageOfEverLongerStringsStaysInProportionToItsStream()
    {
        const int Count = 1 << 18;
        byte[] chain = [.. Enumerable.Range(0, 2 * Count).Select(position => (byte)(position % 2 * 'a'))];
        var forge = new PageForge();
        using var index =
            PrefixIndex.Open(forge.Finish(Entries(1, 0, ("a", Count, forge.Add([.. Numbers(0, Count, 0), .. Packed(chain, chain.Length)]))), Count));
        Assert.Equal((Count - 9, Count), (index.Count(new string('a', 10)), index.GetKey(Count - 1).Length));
        Assert.InRange(LargeFile.TreeOf(index).Cache.SizeInBytes, chain.Length, 10 * chain.Length);
    }

    /// <summary>Both entries of every level lead to the same page, which makes 2^60 paths.</summary>
    [Fact]
    public void AWalkEndsWhereThereAreFarMorePathsThanKeys() => new Worker(() =>
    {
        var forge = new PageForge();
        byte[] page = Leaf(0, "a", "b");
        for (int level = 1; level <= 60; level++)
        {
            page = Entries(level, 0, ("a", 1, forge.Add(page)), ("b", 1, default));
        }

        using var index = PrefixIndex.Open(forge.Finish(page, keyCount: 2));
        Assert.InRange(index.CountMatches(KeyPattern.Regex(".*[ab]"), CancellationToken.None), 0, 2);
    }).Finish();

    /// <summary>Such small pages are not packed, so each change reaches a count, a link, a weight or a string.</summary>
    [Fact]
    public void AnyByteOfAPageMayBeWrong() => new Worker(() =>
    {
        string[] keys = ["", "a", "ab1", "ab42", "ab43", "abc", "cx", "cxy"];
        Row[] rows = [.. keys.Select((key, rank) => new Row(key, key.Length, $"{rank}{new string('v', 26)}"))];
        byte[] intact = LargeFile.Build(rows, LargeFile.Options with { PageSize = 64, PackedRootBytes = 1 });
        var layout = new SpecifiedFile(intact);
        Assert.InRange(layout.Root.Level, 2, 3);
        using var file = IndexFile.Open(intact);
        using var exerciser = new Exerciser(folder: "");
        var random = new Random(1);
        for (long offset = file.Sections[^2].Offset + 64; offset < file.Sections[^1].Offset + file.Sections[^1].Length; offset++)
        {
            byte[] forged = [.. intact];
            forged[offset] = (byte)random.GetItems([forged[offset] + 1, forged[offset] - 1, 0x7F], 1)[0];
            Checksums.Recompute(forged);
            exerciser.Run(forged);
        }

        Assert.True(exerciser.Answers > 0 && exerciser.Refusals > 0, "The damage should reach both outcomes.");
    }).Finish();

    [Fact]
    public void RecomputedChecksumsLetAChangedPageThrough()
    {
        byte[] file = LargeFile.Build([new("a", 1, "one"), new("b", 2, "two")], LargeFile.Options);
        "six"u8.CopyTo(file.AsSpan(file.AsSpan().IndexOf("two"u8)));
        Checksums.Recompute(file);
        using var index = PrefixIndex.Open(file);
        index.Verify(Indexes.Token);
        Assert.Equal("six"u8, index.GetValue(1));
    }

    [Fact]
    public void AFrontWithNoSectionsIsRefused()
    {
        var header = new FileHeader { Magic = FileHeader.ExpectedMagic, Version = 1, FileBytes = FileHeader.SizeInBytes, Flags = FileHeader.FrontFlag };
        header.Checksum = header.ComputeChecksum([]);
        Assert.Throws<IndexFormatException>(() => PrefixIndex.Open(MemoryMarshal.AsBytes([header]).ToArray()));
    }

    /// <summary>The last section of a front is not in memory, where another engine would look for it.</summary>
    [Theory]
    [InlineData("blocked")]
    [InlineData("automaton-wide")]
    public void AnotherEngineCannotClaimAFront(string sample)
    {
        using var directory = new TemporaryDirectory();
        File.WriteAllBytes(directory.PathOf("forged"), new Mutator(new SampleFiles(directory.PathOf(""), ["ab", "cd"]).Build(sample)).Rewrite(sections =>
        {
            sections.Insert(0, (SectionType.TableCopy, []));
            sections[^1] = (sections[^1].Type, [.. sections[^1].Content, .. new byte[FileFront.FirstReadBytes]]);
        }));
        Assert.Throws<IndexFormatException>(() => PrefixIndex.Open(directory.PathOf("forged")));
    }

    /// <summary>A stream of "a" and of a run of "b".</summary>
    private static byte[] TwoKeys(int length)
    {
        byte[] stream = new byte[length];
        Array.Fill(stream, (byte)'b');
        "\0a\x01"u8.CopyTo(stream);
        return stream;
    }

    /// <summary>A file whose root says that a page has both its keys.</summary>
    private static byte[] Over(PageForge forge, byte[] page, int level = 1) => forge.Finish(Entries(level, 0, ("a", 2, forge.Add(page))), keyCount: 2);

    private static byte[] OverKeys(PageForge forge, byte[] stream) => Over(forge, [.. Numbers(0, 2, 0), .. stream]);

    private static byte[] Tower(PageForge forge, int levels) => forge.Finish(
        Enumerable.Range(1, levels).Aggregate(Leaf(0, "a", "b"), (page, level) => Entries(level, 0, ("a", 2, forge.Add(page)))), keyCount: 2);
}
