using System.Globalization;
using System.Text;
using HighPerfPrefix.Tests.Lifetime;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Index;

public sealed class ViewTests : IDisposable
{
    private static readonly string[] Keys = [.. Specimen.Keys, "żółw", "żółwie"];

    private readonly TemporaryDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Theory]
    [InlineData("blocked")]
    [InlineData("grammar")]
    [InlineData("automaton")]
    [InlineData("paged")]
    [InlineData("compressed")]
    [InlineData("manifest")]
    [InlineData("sidecar")]
    public void EnumeratedKeysAreThoseOfAFilteredList(string kind)
    {
        using PrefixIndex index = kind switch
        {
            "grammar" => Indexes.Build(Keys, new BuildOptions { Engine = IndexEngine.Grammar }),
            "automaton" => Indexes.Build(Keys, Layouts.Automaton),
            "paged" => Indexes.Build(Keys, Layouts.TinyPages),
            "compressed" => Indexes.Build(Keys, new BuildOptions { KeyStorage = KeyStorage.Compressed }),
            "manifest" => Specimen.JoinShards(_directory.PathOf("index"), Keys),
            "sidecar" => Specimen.IndexLines(_directory.PathOf("index"), Keys),
            _ => Indexes.Build(Keys),
        };

        Assert.Equal(Keys, index.EnumerateKeys());
        foreach (string prefix in (string[])["", "1", "30", "599", "5990", "żó", "x"])
        {
            List<string> expected = [.. Keys.Where(key => key.StartsWith(prefix, StringComparison.Ordinal))];
            IEnumerable<string> keys = index.EnumerateKeys(prefix);
            Assert.Equal(expected.Zip(expected.Skip(1)), keys.Zip(keys.Skip(1)));
            Assert.Equal(expected, keys);

            expected.Reverse();
            Assert.Equal(expected.Skip(1).Take(70), index.EnumerateKeys(prefix, new SearchOptions { Offset = 1, Limit = 70, Descending = true }));
        }
    }

    [Fact]
    public void AnEnumerationReadsOnlyAsFarAsItGoes()
    {
        using PrefixIndex index = Indexes.Build([[(byte)'a'], new byte[] { 0xFF }]);
        Assert.Equal("a", index.EnumerateKeys().First());
        Assert.Throws<DecoderFallbackException>(() => index.EnumerateKeys().ToList());
    }

    [Fact]
    public void AnEnumerationThrowsOnceTheIndexIsDisposed()
    {
        PrefixIndex index = Indexes.Build(Keys);
        using IEnumerator<string> keys = index.EnumerateKeys().GetEnumerator();
        Assert.True(keys.MoveNext());
        index.Dispose();
        Assert.Throws<ObjectDisposedException>(() => keys.MoveNext());
    }

    [Theory]
    [InlineData(IndexEngine.Blocked)]
    [InlineData(IndexEngine.Grammar)]
    [InlineData(IndexEngine.Automaton)]
    [InlineData(IndexEngine.Paged)]
    [InlineData(IndexEngine.ZFast)]
    public void ADictionaryViewAnswersAsADictionary(IndexEngine engine)
    {
        using PrefixIndex index = BuildWithLengths(new BuildOptions { Engine = engine });
        IReadOnlyDictionary<string, int> view = index.AsDictionary(value => int.Parse(value, CultureInfo.InvariantCulture));

        Assert.Equal(Keys.Select(key => KeyValuePair.Create(key, key.Length)), view.ToList());
        Assert.Equal(Keys, view.Keys);
        Assert.Equal(Keys.Select(key => key.Length), view.Values);
        Assert.Equal(Keys.Length, view.Count);
        Assert.All(Keys, key => Assert.True(view.ContainsKey(key) && view[key] == key.Length));
        Assert.False(view.ContainsKey("12") || view.TryGetValue("12", out _));
        Assert.Throws<KeyNotFoundException>(() => view["12"]);
        Assert.Throws<ArgumentNullException>(() => view[null]);
        Assert.Throws<ArgumentNullException>(() => view.ContainsKey(null));
        Assert.Equal("4", index.AsDictionary()["żółw"]);
    }

    [Fact]
    public void ADictionaryViewFoldsAsItsIndexDoes()
    {
        using PrefixIndex index = BuildWithLengths(new BuildOptions { Folding = TextFolding.IgnoreCase });
        Assert.Equal("4", index.AsDictionary()["ŻÓŁW"]);
    }

    [Fact]
    public void ADecoderMayDisposeTheIndex()
    {
        PrefixIndex index = BuildWithLengths(new BuildOptions());
        IReadOnlyDictionary<string, byte> view = index.AsDictionary(value =>
        {
            index.Dispose();
            return value[0];
        });

        Assert.Equal((byte)'3', view["123"]);
        Assert.Throws<ObjectDisposedException>(() => view["123"]);
    }

    [Fact]
    public void AViewOfWhatTheIndexLacksIsRefusedAtOnce()
    {
        using PrefixIndex plain = Indexes.Build(Keys), keyless = BuildWithLengths(new BuildOptions { KeyStorage = KeyStorage.None });
        Assert.Contains("without values", Assert.ThrowsAny<InvalidOperationException>(plain.AsDictionary).Message, StringComparison.Ordinal);
        Assert.ThrowsAny<InvalidOperationException>(keyless.AsDictionary);
        Assert.ThrowsAny<InvalidOperationException>(() => keyless.EnumerateKeys());
    }

    private static PrefixIndex BuildWithLengths(BuildOptions options)
    {
        using var builder = new PrefixIndexBuilder(options with { Values = ValueMode.Unique }, Indexes.Token);
        Array.ForEach(Keys, key => builder.Add(key, KeySets.Utf8($"{key.Length}")));
        return builder.Build();
    }
}
