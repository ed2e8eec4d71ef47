using HighPerfPrefix.Memory;
using HighPerfPrefix.Queries;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

// The keys that are prefixes of a text.
public sealed partial class PrefixIndex
{
    /// <summary>
    /// The keys that the text starts with, shortest first. It reads one key for each place where the text passes a
    /// smaller key, a match included, and one more. The text past the longest key that agrees with it costs nothing.
    /// </summary>
    public KeyMatchCursor PrefixesOf(ReadOnlySpan<byte> text) => PrefixesOf(new MatchText(text, _folder));

    /// <inheritdoc cref="PrefixesOf(ReadOnlySpan{byte})"/>
    /// <remarks>A key that ends inside a character is no match.</remarks>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["sun", "sunday", "sunset"]);
    /// foreach (KeyMatch match in index.PrefixesOf("sundays"))
    /// {
    ///     Console.WriteLine(index.GetString(match.Rank));
    /// }
    /// //> sun
    /// //> sunday
    /// </code>
    /// </example>
    public KeyMatchCursor PrefixesOf(ReadOnlySpan<char> text) => PrefixesOf(new MatchText(text, _folder));

    /// <summary>
    /// The longest key that the text starts with, or null if there is none. It reads two keys, and at most two more for
    /// each place past the match where the text passes a smaller key. Shorter matches cost nothing, and a long text a few reads more.
    /// </summary>
    public KeyMatch? LongestPrefixOf(ReadOnlySpan<byte> text) => LongestPrefixOf(new MatchText(text, _folder));

    /// <inheritdoc cref="LongestPrefixOf(ReadOnlySpan{byte})"/>
    /// <remarks>A key that ends inside a character is no match.</remarks>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["sun", "sunday", "sunset"]);
    /// Console.WriteLine(index.LongestPrefixOf("sundays")?.Length); // 6
    /// Console.WriteLine(index.LongestPrefixOf("moon") is null);    // True
    /// </code>
    /// </example>
    public KeyMatch? LongestPrefixOf(ReadOnlySpan<char> text) => LongestPrefixOf(new MatchText(text, _folder));

    private KeyMatchCursor PrefixesOf(MatchText text)
    {
        ThrowIfDisposed();
        return new KeyMatchCursor(this, new PrefixMatcher(_engine, Keys), text);
    }

    private KeyMatch? LongestPrefixOf(scoped in MatchText text)
    {
        using ReadScope scope = BeginRead();
        return new PrefixMatcher(_engine, Keys).Longest(text);
    }
}
