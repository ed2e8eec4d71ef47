using HighPerfPrefix.Engines.Sharded;
using HighPerfPrefix.Format;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Index;

public sealed class LimitTests : IDisposable
{
    private readonly TemporaryDirectory _directory = new();

    private string IndexPath => _directory.PathOf("index");

    public void Dispose() => _directory.Dispose();

    [Fact]
    public void TooManyKeysAreRefusedBeforeTheOldFileIsReplaced()
    {
        Commit(FileHeader.MaxKeyCount);
        byte[] old = File.ReadAllBytes(IndexPath);
        Assert.Contains("68719476735", Assert.Throws<IOException>(() => Commit(FileHeader.MaxKeyCount + 1)).Message);
        Assert.Equal(old, File.ReadAllBytes(IndexPath));
        Assert.Equal(["index"], _directory.FileNames);

        void Commit(long keyCount)
        {
            using var file = new IndexFileWriter(IndexPath);
            file.Commit(keyCount).Dispose();
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TooLongAKeyIsRefusedBeforeItIsFolded(bool weighted)
    {
        byte[] key = new byte[PrefixIndexBuilder.MaxKeyLength + 1];
        using var builder = new PrefixIndexBuilder(new BuildOptions { Folding = TextFolding.IgnoreCase, Weighted = weighted }, Indexes.Token);
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains("limit", Assert.Throws<ArgumentException>(() => builder.Add(key)).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - allocated, 0, 1 << 20);
    }

    [Fact]
    public void TooManyShardsAreRefused()
    {
        Indexes.BuildFile(IndexPath, [[1]]);
        IEnumerable<string> shards = Enumerable.Repeat(IndexPath, ShardManifest.MaxShards + 1);
        Assert.Contains("at most 16384", Assert.Throws<ArgumentException>(() => PrefixIndex.Join(_directory.PathOf("all"), shards, Indexes.Token)).Message);
    }

    [Fact]
    public void TooManyColumnsAreRefused()
    {
        string[] names = [.. Enumerable.Range(0, PrefixTableBuilder.MaxColumns + 1).Select(number => $"{number}")];
        new PrefixTableBuilder(names[1..], options: null, Indexes.Token).Dispose();
        Assert.Contains("1 to 256", Assert.Throws<ArgumentException>(() => new PrefixTableBuilder(names, options: null, Indexes.Token)).Message);
    }
}
