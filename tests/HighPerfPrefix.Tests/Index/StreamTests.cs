using System.IO.Compression;
using System.Runtime.InteropServices;
using HighPerfPrefix.Format;
using HighPerfPrefix.Tests.Lifetime;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Index;

public sealed class StreamTests : IDisposable
{
    private readonly TemporaryDirectory _directory = new();

    private string FilePath => _directory.PathOf("file");

    public void Dispose() => _directory.Dispose();

    [Fact]
    public void AStreamThatCannotSeekGivesTheIndex()
    {
        string[] keys = [.. Enumerable.Range(0, 30_000).Select(number => $"{number:D100}")];
        using var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            packer.Write(Indexes.BuildBytes(keys.Select(KeySets.Utf8)));
        }

        packed.Position = 0;
        using var stream = new GZipStream(packed, CompressionMode.Decompress);
        using var index = PrefixIndex.Load(stream);
        index.Verify(Indexes.Token);
        Assert.Equal(keys, index.EnumerateKeys());
    }

    [Fact]
    public void FilesAreLoadedOneAfterAnotherAndOutliveTheStream()
    {
        using (var built = Suggester.Build([("New York", 8.0)], cancellationToken: Indexes.Token))
        {
            built.Save(FilePath);
        }

        using var stream = new MemoryStream([.. Indexes.BuildBytes([[97]]), .. File.ReadAllBytes(FilePath), 7]);
        using var index = PrefixIndex.Load(stream);
        using var suggester = Suggester.Load(stream);
        Assert.Equal(7, stream.ReadByte());
        stream.Close();
        Assert.Equal(["a"], index.EnumerateKeys());
        Assert.Equal("New York", Assert.Single(suggester.Suggest("new", default, Indexes.Token)).Text);
    }

    [Theory]
    [InlineData(0, "is not a HighPerfPrefix index")]
    [InlineData(5, "is truncated")]
    [InlineData(64, "is truncated")]
    [InlineData(200, "is truncated")]
    public void AShortStreamIsRefused(int length, string complaint) =>
        AssertRefused(Indexes.BuildBytes(Specimen.Keys.Select(KeySets.Utf8))[..length], complaint);

    [Theory]
    [InlineData(long.MaxValue, "is truncated")]
    [InlineData(-1, "damaged")]
    [InlineData(128, "damaged")]
    public void ADamagedSizeIsRefused(long size, string complaint)
    {
        byte[] content = Indexes.BuildBytes(Specimen.Keys.Select(KeySets.Utf8));
        MemoryMarshal.AsRef<FileHeader>(content.AsSpan()).FileBytes = size;
        AssertRefused(content, complaint);
    }

    [Theory]
    [InlineData("manifest")]
    [InlineData("sidecar")]
    public void AnIndexThatNamesOtherFilesAsksForItsPath(string kind)
    {
        Specimen.Named(kind).Write(FilePath);
        AssertRefused(File.ReadAllBytes(FilePath), "open it by its path");
    }

    private static void AssertRefused(byte[] content, string complaint)
    {
        using var stream = new MemoryStream(content);
        string message = Assert.Throws<IndexFormatException>(() => PrefixIndex.Load(stream)).Message;
        Assert.StartsWith("The stream", message, StringComparison.Ordinal);
        Assert.Contains(complaint, message, StringComparison.Ordinal);
    }
}
