using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Index;

/// <summary>Adding a batch does what adding each of its keys does.</summary>
[Trait("Reaches", "Vectors")]
public sealed class BatchBuildTests : IDisposable
{
    private readonly TemporaryDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Theory]
    [MemberData(nameof(KeySets.Names), MemberType = typeof(KeySets))]
    public void SortedKeysGiveTheSameFile(string name) => AssertSameFile([.. KeySets.Named(name).Keys]);

    [Fact]
    public void SoDoRepeatedAndUnsortedKeys()
    {
        byte[][] keys = [.. KeySets.Mixed.Keys];
        AssertSameFile([.. keys.SelectMany((key, rank) => Enumerable.Repeat(key, rank % 7 == 0 ? 2 : 1))]);
        AssertSameFile([.. keys[100..], .. keys[..100]]);
    }

    [Fact]
    public void SoDoFoldedAndWeightedKeys()
    {
        byte[][] keys = [.. Enumerable.Range(0, 200).Select(number => KeySets.Utf8($"KEY{number:D3}"))];
        AssertSameFile(keys, new BuildOptions { Folding = TextFolding.IgnoreCase });
        AssertSameFile(keys, new BuildOptions { Weighted = true });
    }

    [Fact]
    public void ARefusedKeyIsNamedByItsPosition()
    {
        using var builder = new PrefixIndexBuilder(new BuildOptions { MemoryLimit = 1 << 16 }, Indexes.Token);
        byte[][] keys = [[1], [2], [3], [4, .. new byte[5_000]], [5, .. new byte[100]]];
        Assert.Contains("position 3 ", Assert.Throws<ArgumentException>(() => builder.Add(Pack(keys))).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void OffsetsThatGoBackwardsAreRefused()
    {
        using var builder = new PrefixIndexBuilder(cancellationToken: Indexes.Token);
        int[] offsets = [0, 2, 1];
        Assert.Throws<ArgumentException>(() => builder.Add(new KeyBatch("abc"u8, offsets)));
    }

    private static KeyBatch Pack(byte[][] keys)
    {
        int end = 0;
        int[] offsets = [0, .. keys.Select(key => end += key.Length)];
        return new KeyBatch(keys.SelectMany(key => key).ToArray(), offsets);
    }

    private void AssertSameFile(byte[][] keys, BuildOptions options = null)
    {
        string path = _directory.PathOf("batched.hpx");
        using var builder = new PrefixIndexBuilder(path, options, Indexes.Token);
        builder.Add(Pack(keys));
        builder.Build().Dispose();
        Assert.Equal(Indexes.BuildBytes(keys, options), File.ReadAllBytes(path));
    }
}
