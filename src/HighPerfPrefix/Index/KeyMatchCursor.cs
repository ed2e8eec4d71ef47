using HighPerfPrefix.Memory;
using HighPerfPrefix.Queries;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

/// <summary>The keys that a text starts with, shortest first, for <c>foreach</c>. It reads the text in place and allocates nothing.</summary>
/// <example>
/// <code>
/// using PrefixIndex index = PrefixIndex.Build(["sun", "sunday", "sunset"]);
/// KeyMatchCursor matches = index.PrefixesOf("sunsets");
/// while (matches.MoveNext())
/// {
///     Console.WriteLine(matches.Current.Length);
/// }
/// //> 3
/// //> 6
/// </code>
/// </example>
public ref struct KeyMatchCursor
{
    private readonly PrefixIndex _index;
    private readonly PrefixMatcher _matcher;
    private readonly MatchText _text;
    private int _shortestBytes;

    internal KeyMatchCursor(PrefixIndex index, PrefixMatcher matcher, MatchText text)
    {
        _index = index;
        _matcher = matcher;
        _text = text;
    }

    /// <summary>The current key.</summary>
    public KeyMatch Current { get; private set; }

    /// <summary>Returns a copy of the cursor.</summary>
    public readonly KeyMatchCursor GetEnumerator() => this;

    /// <summary>Moves to the next longer key, or returns false after the last.</summary>
    public bool MoveNext()
    {
        using ReadScope scope = _index.BeginRead();
        KeyMatch? next = _matcher.Next(_text, ref _shortestBytes);
        Current = next ?? Current;
        return next.HasValue;
    }
}
