using System.Text;
using System.Text.RegularExpressions;

namespace HighPerfPrefix.Fuzz;

/// <summary>
/// The parsers of patterns. Any text is refused or answered, alike by each engine's walk, and a regex that .NET takes too must
/// match what it does there.
/// </summary>
internal sealed class PatternTarget : ITarget, IDisposable
{
    private static readonly string[] Keys = ["", "a", "ab", "abab", "a/b", "a-]", "7", " ", "\n", "é", "żółw", "a{2}"];

    private readonly PrefixIndex _index = PrefixIndex.Build(Keys, new BuildOptions { Engine = IndexEngine.Grammar });
    private readonly PrefixIndex _bothEnds = PrefixIndex.Build(Keys, new BuildOptions { Engine = IndexEngine.Automaton, BothEnds = true });
    private readonly PrefixIndex _paged = PrefixIndex.Build(Keys, new BuildOptions { Engine = IndexEngine.Paged });

    public IEnumerable<byte[]> CreateSeeds() =>
        ((string[])["(ab|a/)*b?", @"[^a-c\d]\w{1,3}", @"(?:\x61\u00E9)+\s", "**/[!a]?", @"[]a-]\{.", "^{a,b*}[[:digit:]]$"]).Select(Encoding.UTF8.GetBytes);

    public void Run(byte[] input)
    {
        string text = Encoding.UTF8.GetString(input);
        _ = Unless(() => Count(KeyPattern.Glob(text)));
        _ = Count(KeyPattern.Fuzzy(input, input.Length % (KeyPattern.MaxTypos + 1)));

        // .NET reads UTF-16 code units, where we read characters, and has no POSIX classes.
        if (Unless(() => Count(KeyPattern.Regex(text))) is long ours && !text.Any(char.IsSurrogate)
            && !text.Contains("[:", StringComparison.Ordinal)
            && Unless(() => Keys.Count(new Regex($@"\A(?:{text})\z", RegexOptions.Singleline, TimeSpan.FromSeconds(1)).IsMatch)) is long theirs)
        {
            Assert.Equal(theirs, ours);
        }
    }

    public void Dispose()
    {
        _index.Dispose();
        _bothEnds.Dispose();
        _paged.Dispose();
    }

    private long Count(KeyPattern pattern)
    {
        long count = _index.CountMatches(pattern);
        Assert.Equal(count, _bothEnds.CountMatches(pattern));
        Assert.Equal(count, _paged.CountMatches(pattern));
        return count;
    }

    private static long? Unless(Func<long> count)
    {
        try
        {
            return count();
        }
        catch (Exception refusal) when (refusal.GetType() == typeof(ArgumentException) || refusal is RegexParseException or RegexMatchTimeoutException)
        {
            return null;
        }
    }
}
