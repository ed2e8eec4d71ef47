using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HighPerfPrefix.Format;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Index;

public sealed class OpeningTests : IDisposable
{
    private readonly TemporaryDirectory _directory = new();

    private string IndexPath => _directory.PathOf("keys.hpx");

    public void Dispose() => _directory.Dispose();

    [Theory]
    [InlineData("no keys")]
    [InlineData("only the empty key")]
    [InlineData("a random tree")]
    public void AFileAnswersAfterItIsReopened(string shape)
    {
        Scenario scenario = KeySets.Named(shape);
        Indexes.BuildFile(IndexPath, scenario.Keys);
        using var index = PrefixIndex.Open(IndexPath);
        index.Verify(Indexes.Token);
        index.AssertAnswers(scenario);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void ABufferAtAnyAlignmentIsReadInPlace(int offset)
    {
        byte[] buffer = [.. new byte[offset], .. Indexes.BuildBytes(KeySets.Mixed.Keys)];
        using var index = PrefixIndex.Open(buffer.AsMemory(offset));
        GC.Collect(0);
        index.AssertAnswers(KeySets.Mixed);
        Assert.True(index.GetKey(1).Overlaps(buffer));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public unsafe void UnmanagedMemoryIsReadInPlaceAndWithinItsBounds(bool atEnd)
    {
        byte[] file = Indexes.BuildBytes(KeySets.Mixed.Keys);
        using var guarded = new GuardedBuffer(file.Length);
        ReadOnlySpan<byte> content = guarded.Place(file, atEnd);
        using var index = PrefixIndex.Open((nint)Unsafe.AsPointer(ref Unsafe.AsRef(in content[0])), content.Length);
        index.AssertAnswers(KeySets.Mixed);
        Assert.True(index.GetKey(1).Overlaps(content));
    }

    [Fact]
    public void AnOpenIndexOutlivesTheReplacementOfItsFile()
    {
        Indexes.BuildFile(IndexPath, KeySets.Mixed.Keys);
        using var old = PrefixIndex.Open(IndexPath);
        old.Save(IndexPath);
        Indexes.BuildFile(IndexPath, KeySets.Numbers(5));

        old.AssertAnswers(KeySets.Mixed);
        using var current = PrefixIndex.Open(IndexPath);
        Assert.Equal(5, current.KeyCount);
    }

    [Fact]
    public void AFailedSaveLeavesNoTemporaryFile()
    {
        using PrefixIndex index = Indexes.Build(["key"]);
        Directory.CreateDirectory(IndexPath);
        Assert.ThrowsAny<IOException>(() => index.Save(IndexPath));
        Assert.Empty(_directory.FileNames);
    }

    [Fact]
    public void TheCallersStoreTakesThePlaceOfEmbeddedKeys()
    {
        Indexes.BuildFile(IndexPath, KeySets.Mixed.Keys);
        var store = new CountingKeyStore(KeySets.Mixed.Keys);
        using var index = PrefixIndex.Open(IndexPath, store);
        Assert.Equal(1, store.ReadsOf(() => index.GetKey(7)));
    }

    [Fact]
    public void InfoAccountsForTheFileAndIdentifiesItsKeys()
    {
        SortedKeys keys = KeySets.Mixed.Keys;
        Indexes.BuildFile(IndexPath, keys);
        using PrefixIndex embedded = PrefixIndex.Open(IndexPath);
        using PrefixIndex bare = Indexes.Build(keys, new BuildOptions { KeyStorage = KeyStorage.None });
        using PrefixIndex other = Indexes.Build(keys.Skip(1));
        IndexInfo info = embedded.Info;

        Assert.Equal((IndexEngine.Blocked, KeyStorage.Embedded, keys.Count), (info.Engine, info.KeyStorage, info.KeyCount));
        Assert.Equal(new FileInfo(IndexPath).Length, info.FileBytes);
        Assert.InRange(info.KeyBytes, keys.Sum(key => key.Length), info.FileBytes - info.IndexBytes);
        Assert.InRange(info.Parts.Sum(part => part.Bytes), info.KeyBytes + 1, info.FileBytes);
        Assert.Equal((KeyStorage.None, 0, info.KeySetId), (bare.Info.KeyStorage, bare.Info.KeyBytes, bare.Info.KeySetId));
        Assert.NotEqual(info.KeySetId, other.Info.KeySetId);
    }

    [Theory]
    [InlineData("")]
    [InlineData("words\n")]
    [InlineData("a list of words that is longer than the header of an index, which has 64 bytes\n")]
    public void AnotherKindOfFileIsRefusedByName(string content) => AssertRefused(KeySets.Utf8(content), FormatProblem.WrongKind);

    [Fact]
    public void AFileCutAtAnyLengthIsRefusedAsTruncated()
    {
        byte[] file = Indexes.BuildBytes(KeySets.Numbers(10));
        for (int length = 1; length < file.Length; length++)
        {
            Assert.Equal(FormatProblem.Truncated, Assert.Throws<IndexFormatException>(() => PrefixIndex.Open(file.AsMemory(0, length))).Problem);
        }

        AssertRefused(file[..^1], FormatProblem.Truncated);
    }

    [Fact]
    public void AFileWithBytesAddedIsRefusedAsDamaged() => AssertRefused([.. Indexes.BuildBytes(KeySets.Numbers(10)), 0], FormatProblem.Damaged);

    [Fact]
    public void ANewerFormatIsRefusedByName()
    {
        byte[] file = Indexes.BuildBytes(KeySets.Numbers(10));
        MemoryMarshal.AsRef<FileHeader>(file.AsSpan()).Version = FileHeader.VersionWithChanges + 1;
        AssertRefused(file, FormatProblem.Newer);
    }

    [Fact]
    public void ASectionOfALaterReleaseIsRefusedAsNewer() => AssertRefused(FileWithUnknownTypeFor(SectionType.BlockedRecords), FormatProblem.Newer);

    [Fact]
    public void AnOptionalSectionMayBeUnknownOrMissing()
    {
        using var index = PrefixIndex.Open(FileWithUnknownTypeFor(SectionType.TrieMeasures));
        Assert.Equal((1, null, null), (index.Count("7"), index.Info.TrieBits, index.Info.HollowTrieBits));
    }

    [Fact]
    public void AMissingFileIsNamed() => Assert.Contains(IndexPath, Assert.Throws<FileNotFoundException>(() => PrefixIndex.Open(IndexPath)).Message);

    private static byte[] FileWithUnknownTypeFor(SectionType type)
    {
        byte[] file = Indexes.BuildBytes(KeySets.Numbers(10));
        ref FileHeader header = ref MemoryMarshal.AsRef<FileHeader>(file.AsSpan());
        Span<Section> table = MemoryMarshal.Cast<byte, Section>(file.AsSpan(^((int)header.SectionCount * Section.SizeInBytes)));
        foreach (ref Section section in table)
        {
            section = section.Type == type ? section with { Type = (SectionType)0x7FFF } : section;
        }

        header.Checksum = header.ComputeChecksum(table);
        return file;
    }

    private void AssertRefused(byte[] content, FormatProblem problem)
    {
        File.WriteAllBytes(IndexPath, content);
        IndexFormatException error = Assert.Throws<IndexFormatException>(() => PrefixIndex.Open(IndexPath));
        Assert.Equal(problem, error.Problem);
        Assert.StartsWith(IndexPath, error.Message);
    }
}
