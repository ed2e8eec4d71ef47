using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Lifetime;

public sealed class ChangingFileTests : IDisposable
{
    private static readonly OpenOptions InMemory = new() { InMemory = true };

    private readonly TemporaryDirectory _directory = new();

    public static TheoryData<string> Kinds => [.. Specimen.Names];

    private string IndexPath => _directory.PathOf("index");

    public void Dispose() => _directory.Dispose();

    [Theory]
    [MemberData(nameof(Kinds))]
    public void WhatIsReadIntoMemoryOutlivesTheTruncationOfAllItsFiles(string kind)
    {
        var specimen = Specimen.Named(kind);
        specimen.Write(IndexPath);
        object[] expected;
        using (StoredStructure mapped = specimen.Open(IndexPath, default))
        {
            expected = specimen.AnswersOf(mapped);
        }

        using StoredStructure copy = specimen.Open(IndexPath, InMemory);
        TruncateAll();
        Assert.Equal(expected, specimen.AnswersOf(copy));
        Assert.Throws<IndexFormatException>(() => specimen.Open(IndexPath, InMemory));
    }

    // The text takes more than one read.
    [Fact]
    public void TextUnderAnotherPathIsReadIntoMemoryToo()
    {
        string text = _directory.PathOf("text");
        using var index = PrefixIndex.Open(TextFiles.Index(text, TextFiles.Numbered(25_000)), ExternalKeys.FromFile(text), InMemory);
        TruncateAll();
        index.Verify(Indexes.Token);
        Assert.Equal(100, index.Count("0249"));
    }

    // Version v has the first 10 v keys, so any mix of two shows.
    [Theory]
    [InlineData("index")]
    [InlineData("paged")]
    [InlineData("manifest")]
    [InlineData("sidecar")]
    public void ReadersSeeOneWholeVersionWhileItIsReplaced(string kind)
    {
        const int Versions = 8;
        Publish(kind, version: 1);
        using var first = PrefixIndex.Open(IndexPath);
        long newestSeen = 0;
        var reader = new Worker(() =>
        {
            while (newestSeen < Versions)
            {
                using var index = PrefixIndex.Open(IndexPath);
                Assert.Equal(Specimen.Keys[..(int)index.KeyCount], index.Search("").ToStrings());
                Assert.InRange(index.KeyCount / 10, newestSeen, Versions);
                Volatile.Write(ref newestSeen, index.KeyCount / 10);
            }
        });
        for (int version = 2; version <= Versions; version++)
        {
            Worker.WaitUntil(() => Volatile.Read(ref newestSeen) == version - 1 || !reader.IsRunning);
            Publish(kind, version);
        }

        reader.Finish();
        Array.ForEach(_directory.FileNames, name => File.Delete(_directory.PathOf(name)));
        Assert.Equal(Specimen.Keys[..10], first.Search("").ToStrings());
    }

    [Theory]
    [InlineData("manifest")]
    [InlineData("sidecar")]
    public void AReplacedCompanionSparesReadersAndIsRefusedAtOpen(string kind)
    {
        Publish(kind, version: 1);
        using var index = PrefixIndex.Open(IndexPath);
        string replacement = _directory.PathOf("new");
        Indexes.BuildFile(replacement, KeySets.Numbers(5));
        File.Move(replacement, _directory.PathOf(_directory.FileNames.First(name => name.StartsWith("index.", StringComparison.Ordinal))), overwrite: true);

        Assert.Equal(Specimen.Keys[..10], index.Search("").ToStrings());
        Assert.Throws<IndexFormatException>(() => PrefixIndex.Open(IndexPath));
    }

    private void Publish(string kind, int version)
    {
        string[] keys = Specimen.Keys[..(10 * version)];
        if (kind is "index" or "paged")
        {
            Indexes.BuildFile(IndexPath, keys.Select(KeySets.Utf8), kind == "paged" ? Layouts.TinyPages : null);
        }
        else
        {
            (kind == "manifest" ? Specimen.JoinShards(IndexPath, keys) : Specimen.IndexLines(IndexPath, keys)).Dispose();
        }
    }

    private void TruncateAll() => Array.ForEach(_directory.FileNames, name => File.WriteAllBytes(_directory.PathOf(name), []));
}
