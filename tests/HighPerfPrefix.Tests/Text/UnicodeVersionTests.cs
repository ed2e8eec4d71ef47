using HighPerfPrefix.Tests.Support;
using HighPerfPrefix.Text;

namespace HighPerfPrefix.Tests.Text;

/// <summary>An index that was built with one version of ICU, and is opened with another.</summary>
public sealed class UnicodeVersionTests : IDisposable
{
    // Unicode 11 added capitals for the Georgian letters, and a mark that sorts before the acute accent.
    private const string Capital = "\u1C90", Small = "\u10D0", Mark = "\u07FD";

    // No Unicode has this character yet, but the future one below folds it.
    private const string Unknown = "\U0003FFF0";

    private static readonly BuildOptions Today = new() { Folding = TextFolding.IgnoreCase | TextFolding.NormalizeNfc };
    private static readonly BuildOptions Past = Today with { Repertoire = new Repertoire(new Version(10, 0), []) };

    private readonly TemporaryDirectory _directory = new();

    [Fact]
    public void ThisMachinesRepertoireHasTheRecentCharactersThatFold()
    {
        Repertoire repertoire = Icu.Instance.Repertoire;
        Assert.All([0x1C90, 0x1CBF, 0x07FD], character => Assert.True(repertoire.Contains(character)));
        Assert.All(['A', 0x10D0, 0x1C8F, 0x1CC0, 0x1F970], character => Assert.False(repertoire.Contains(character)));
    }

    [Fact]
    public void CharactersThatTheBuildingMachineLackedStayUnfolded()
    {
        string[] keys = [$"É{Capital}É", $"a{Mark}\u0301", Small];
        using PrefixIndex today = Indexes.Build(keys, Today);
        Assert.Equal([$"á{Mark}", $"é{Small}é", Small], today.Search("").ToStrings());

        using var past = PrefixIndex.Open(Write("past.hpx", Past, keys));
        Assert.Equal([$"a{Mark}\u0301", $"é{Capital}é", Small], past.Search("").ToStrings());
        Assert.All(keys.Concat(past.Search("").ToStrings()), key => Assert.True(past.Contains(key)));
        Assert.False(past.Contains(Capital));
    }

    [Fact]
    public void ACharacterThatThisMachineLacksIsRefusedByName()
    {
        BuildOptions future = Today with { Repertoire = new Repertoire(new Version(99, 1), [0x3FFF0, 0x3FFF1]) };
        using var index = PrefixIndex.Open(Write("future.hpx", future, "É", "\U0003FFF1"));
        Assert.Equal((true, true), (index.Contains("e\u0301"), index.Contains("\U0003FFF1")));
        string message = Assert.Throws<MissingIcuException>(() => index.Count($"é{Unknown}")).Message;
        Assert.Contains($"U+3FFF0 by Unicode 99.1, and this machine's ICU has only Unicode {Icu.Instance.UnicodeVersion}", message);
    }

    [Fact]
    public void ManifestsSidecarsAndCountersFoldAsTheirBuildDid()
    {
        using var joined = PrefixIndex.Join(_directory.PathOf("all.hpx"), [Write("a.hpx", Past, "a"), Write("b.hpx", Past, Capital)], Indexes.Token);
        Assert.True(joined.Contains(Capital));

        using var sidecar = PrefixIndex.Open(TextFiles.Index(_directory.PathOf("keys.txt"), KeySets.Utf8($"{Small}\n{Capital}\n"), Past));
        Assert.Equal([Small, Capital], sidecar.Search("").ToStrings());

        using PrefixIndex index = Indexes.Build([Small, $"{Capital}a", $"{Capital}b"], Past);
        using var counter = ApproximateCounter.Build(index, errorBound: 1, Indexes.Token);
        Assert.Equal((1, 2), (counter.Count(Small), counter.Count(Capital)));
    }

    [Fact]
    public void ShardsThatFoldByDifferentVersionsAreNotJoined()
    {
        string[] shards = [Write("a.hpx", Today, "a"), Write("b.hpx", Past, "b")];
        Assert.Contains(
            "folds by Unicode 10.0", Assert.Throws<ArgumentException>(() => PrefixIndex.Join(_directory.PathOf("all.hpx"), shards, Indexes.Token)).Message);
    }

    public void Dispose() => _directory.Dispose();

    private string Write(string name, BuildOptions options, params string[] keys)
    {
        Indexes.BuildFile(_directory.PathOf(name), keys.Select(KeySets.Utf8), options);
        return _directory.PathOf(name);
    }
}
