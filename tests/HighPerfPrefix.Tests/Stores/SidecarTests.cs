using System.Text;
using CsCheck;
using HighPerfPrefix.Tests.Shared;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Stores;

public sealed class SidecarTests : IDisposable
{
    private readonly TemporaryDirectory _directory = new();

    private string Text => _directory.PathOf("keys.txt");

    [Theory]
    [InlineData(IndexEngine.Blocked, "\n")]
    [InlineData(IndexEngine.Blocked, "\0")]
    [InlineData(IndexEngine.ZFast, "\r\n")]
    [InlineData(IndexEngine.ConstantTime, "\r")]
    public void ASidecarAnswersAsTheModelAndLeavesItsTextAlone(IndexEngine engine, string separator)
    {
        byte[] text = TextFiles.Join(TextFiles.Tree.Keys, separator);
        using var index = PrefixIndex.Open(TextFiles.Index(Text, text, new BuildOptions { Engine = engine }, separator == "\0" ? (byte)0 : (byte)'\n'));
        using var embedded = PrefixIndex.Build(TextFiles.Tree.Keys, cancellationToken: Indexes.Token);

        index.AssertAnswers(TextFiles.Tree);
        index.Verify(Indexes.Token);
        Assert.Equal((KeyStorage.External, embedded.Info.KeySetId), (index.Info.KeyStorage, index.Info.KeySetId));
        Assert.InRange(index.Info.KeyBytes, 1, 2 * index.KeyCount);
        Assert.Equal(text, File.ReadAllBytes(Text));
        Assert.Equal(["keys.txt", "keys.txt.hpx"], _directory.FileNames);
    }

    [Fact]
    public void MarksBlankLinesDuplicatesAndLineEndsLeaveTheSameKeys()
    {
        Gen<string[]> lines = Gen.OneOfConst("", " \t", "a", "a b", "ab", "b ", " c", "é").Array[0, 12];
        Gen.Select(lines, Gen.OneOfConst("\n", "\r\n", "\r", "mixed"), Gen.Int).ForCases(
            60,
            (chosen, ending, seed) =>
            {
                var random = new Random(seed);
                string[] keys = [.. chosen.Where(line => line.Trim().Length > 0).Distinct().Order(StringComparer.Ordinal)];
                string End() => ending == "mixed" ? random.GetItems(["\n", "\r\n"], 1)[0] : ending;
                string text = string.Concat(
                    chosen.Order(StringComparer.Ordinal)
                        .Select(line => (random.Next(4) == 0 ? "\uFEFF" : "") + line + End() + (random.Next(4) == 0 ? End() : "")));
                using var index = PrefixIndex.Open(TextFiles.Index(Text, KeySets.Utf8(random.Next(2) == 0 ? text : text.TrimEnd('\r', '\n'))));
                Assert.Equal(keys, index.Search("").ToStrings());
            });
    }

    [Fact]
    public void KeysThatEndInNulMayHoldAnythingElse()
    {
        using var index = PrefixIndex.Open(TextFiles.Index(Text, KeySets.Utf8("\uFEFF \0\0a\r\nb\0\uFEFFc"), separator: 0));
        Assert.Equal([" ", "a\r\nb", "\uFEFFc"], index.Search("").ToStrings());
        Assert.Throws<ArgumentException>(() => TextFiles.Index(Text + "2", KeySets.Utf8("a\nb\n"), separator: 0));
    }

    [Theory]
    [InlineData("a\n\nc\nb\n", "line 4 is out of byte order (\"b\" comes after \"c\"); sort the file with LC_ALL=C sort,")]
    [InlineData("b\r\na\r\n", @"tr '\r' '\n' | LC_ALL=C sort")]
    [InlineData("a\nb\rc\n", "line 2 holds a lone carriage return")]
    [InlineData("a\nb\0c\n", "line 2 holds a NUL byte")]
    [InlineData("\x1F\x8B\x08", "gzip -dk")]
    [InlineData("\xFF\xFEx\0", "is UTF-16, which cannot be read in place; convert it with iconv")]
    [InlineData("\xFF\xFE\0\0x\0\0\0", "is UTF-32")]
    public void TextThatCannotBeIndexedIsRefusedAndTheOldIndexStays(string latin1, string message)
    {
        string path = TextFiles.Index(Text, KeySets.Utf8("old\n"));
        byte[] old = File.ReadAllBytes(path);
        string error = Assert.ThrowsAny<ArgumentException>(() => TextFiles.Index(Text, Encoding.Latin1.GetBytes(latin1))).Message;

        Assert.StartsWith(Text, error, StringComparison.Ordinal);
        Assert.Contains(message, error, StringComparison.Ordinal);
        Assert.Equal(old, File.ReadAllBytes(path));
        Assert.Equal(["keys.txt", "keys.txt.hpx"], _directory.FileNames);
    }

    [Fact]
    public void TheIndexNeverReplacesItsTextEvenThroughALink()
    {
        File.WriteAllText(Text, "a\n");
        string link = File.CreateSymbolicLink(_directory.PathOf("link"), Text).FullName;
        foreach ((string text, string output) in new[] { (Text, Text), (Text, link), (link, Text) })
        {
            Assert.Throws<ArgumentException>(() => PrefixIndex.BuildSidecar(text, output, cancellationToken: Indexes.Token));
        }

        Assert.Equal("a\n", File.ReadAllText(Text));
    }

    [Fact]
    public void APipeIsRefusedWithoutBeingOpened()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux tells a pipe by its path.");
        using (var process = System.Diagnostics.Process.Start("mkfifo", [Text]))
        {
            process.WaitForExit();
        }

        IOException error = Assert.Throws<IOException>(() => PrefixIndex.BuildSidecar(Text, Text + ".hpx", cancellationToken: Indexes.Token));
        Assert.Contains("save it to a file", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void OnlyATextFileGivesExternalKeysAndOnlyASidecarTakesThem()
    {
        Assert.Throws<ArgumentException>(() => new PrefixIndexBuilder(new BuildOptions { KeyStorage = KeyStorage.External }, Indexes.Token));
        using var embedded = PrefixIndex.Build(["a"], cancellationToken: Indexes.Token);
        embedded.Save(Text);
        Assert.Throws<ArgumentException>(() => PrefixIndex.Open(Text, ExternalKeys.FromFile(Text)));
    }

    [Fact]
    public void SavingReplacesAnOlderCopyButNeverTheText()
    {
        using var index = PrefixIndex.Open(TextFiles.Index(Text, KeySets.Utf8("a\nb\n")));
        File.Copy(Text, Text + ".moved");
        using var moved = PrefixIndex.Open(Text + ".hpx", ExternalKeys.FromFile(Text + ".moved"));
        using var manifest = PrefixIndex.Join(_directory.PathOf("all.hpx"), [Text + ".hpx"], Indexes.Token);
        Action[] saves = [() => index.Save(Text), () => moved.Save(Text), () => moved.Save(Text + ".moved"), () => manifest.Save(Text)];
        Assert.All(saves, save => Assert.Contains("holds the keys", Assert.Throws<NotOfferedException>(save).Message));
        index.Save(_directory.PathOf("copy.hpx"));
        index.Save(_directory.PathOf("copy.hpx"));

        using var copy = PrefixIndex.Open(_directory.PathOf("copy.hpx"));
        Assert.Equal(["a", "b"], copy.Search("").ToStrings());
    }

    [Fact]
    public void AManifestNeverReplacesTheTextOfAShard()
    {
        string sidecar = TextFiles.Index(Text, KeySets.Utf8("a\nb\n"));
        Assert.Contains("its text file", Assert.Throws<ArgumentException>(() => PrefixIndex.Join(Text, [sidecar], Indexes.Token)).Message);
        Assert.Equal("a\nb\n", File.ReadAllText(Text));
    }

    [Fact]
    public void AFoldingSidecarReadsItsKeysFoldedAndNeedsThemInThatOrder()
    {
        var options = new BuildOptions { Folding = TextFolding.IgnoreCase };
        string longKey = new('Z', 3_000);
        using var index = PrefixIndex.Open(TextFiles.Index(Text, KeySets.Utf8($"apple\nAPPLE\nBanana\nStraße\nstrasse\n{longKey}"), options));

        Assert.Equal(["apple", "banana", "strasse", new string('z', 3_000)], index.Search("").ToStrings());
        Assert.Equal((1, 2), (index.Count("STRASS"), index.Rank("C")));
        Assert.Equal(1, Assert.Throws<KeyOrderException>(() => TextFiles.Index(Text + "2", KeySets.Utf8("B\na\n"), options)).Position);
    }

    [Fact]
    public void ThePairMovesTogetherAndTheIndexAloneAnswersWeakly()
    {
        Directory.CreateDirectory(_directory.PathOf("old"));
        TextFiles.Index(_directory.PathOf("old/keys.txt"), KeySets.Utf8("a\nba\nbb\n"));
        Directory.Move(_directory.PathOf("old"), _directory.PathOf("new"));
        string path = _directory.PathOf("new/keys.txt.hpx");
        File.SetLastWriteTimeUtc(_directory.PathOf("new/keys.txt"), DateTime.UnixEpoch);
        using var moved = PrefixIndex.Open(path);
        Assert.Equal(2, moved.Count("b"));

        File.Move(_directory.PathOf("new/keys.txt"), Text);
        using PrefixIndex alone = PrefixIndex.Open(path);
        using PrefixIndex buffer = PrefixIndex.Open(File.ReadAllBytes(path));
        using PrefixIndex told = PrefixIndex.Open(path, ExternalKeys.FromFile(Text));
        Assert.Equal((2, 2, 3, 2), (alone.LocateWeak("b").Count, buffer.LocateWeak("b").Count, alone.Info.KeyCount, told.Count("b")));
        Assert.Throws<MissingCompanionException>(() => alone.Count("b"));
        Assert.Throws<MissingCompanionException>(() => alone.Verify(Indexes.Token));
        Assert.Throws<MissingKeysException>(() => buffer.Count("b"));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(199_999)]
    [InlineData(200_000)]
    public void AChangeAtEitherEndOrInSizeIsRefusedAtOpen(long offset)
    {
        string path = TextFiles.Index(Text, TextFiles.Numbered(2_000));
        TextFiles.Overwrite(Text, offset, "x"u8);
        Assert.StartsWith($"{Text} has changed", Assert.Throws<IndexFormatException>(() => PrefixIndex.Open(path)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AChangeThatOpeningMissesIsFoundByTheReadAndByVerify()
    {
        string path = TextFiles.Index(Text, TextFiles.Numbered(2_000));
        TextFiles.Overwrite(Text, 5_000, "x"u8);
        using var index = PrefixIndex.Open(path);

        Assert.Equal(1, index.Count("001000"));
        Assert.Throws<IndexFormatException>(() => index.Count("000050"));
        Assert.Throws<IndexFormatException>(() => index.Verify(Indexes.Token));
    }

    [Theory]
    [InlineData(50, "\n")]
    [InlineData(99, ".")]
    public void ALineEndThatMovesWhileTheIndexIsOpenIsAnError(long offset, string replacement)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows lets nobody write to the open file.");
        using var index = PrefixIndex.Open(TextFiles.Index(Text, TextFiles.Numbered(10)));
        TextFiles.Overwrite(Text, offset, KeySets.Utf8(replacement));
        Assert.Throws<IndexFormatException>(() => index.GetString(0));
    }

    [Fact]
    public void SidecarsServeAsShards()
    {
        IEnumerable<string> shards = TextFiles.Tree.Keys.Chunk(1_000).Select((keys, i) => TextFiles.Index($"{Text}{i}", TextFiles.Join(keys)));
        using var index = PrefixIndex.Join(_directory.PathOf("all.hpx"), shards, Indexes.Token);
        index.AssertAnswers(TextFiles.Tree);
        index.Verify(Indexes.Token);
    }

    public void Dispose() => _directory.Dispose();
}
