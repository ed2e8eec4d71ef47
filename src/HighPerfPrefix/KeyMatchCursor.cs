using HighPerfPrefix.Keys;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix;

/// <summary>A key that a text starts with.</summary>
/// <param name="Rank">The key's rank.</param>
/// <param name="Length">
/// The key's length: in bytes if the text was bytes, and in UTF-16 code units if it was characters. An index that
/// folds compares with the folded text, and the length is a position in that, which may differ from yours.
/// </param>
public readonly record struct KeyMatch(long Rank, int Length);

/// <summary>The keys that a text starts with, shortest first, for <c>foreach</c>. It reads the text in place and allocates nothing.</summary>
public ref struct KeyMatchCursor
{
    private readonly PrefixIndex _index;
    private readonly MatchText _text;
    private int _shortestBytes;

    internal KeyMatchCursor(PrefixIndex index, MatchText text)
    {
        _index = index;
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
        KeyMatch? next = _index.NextPrefixOf(_text, ref _shortestBytes);
        Current = next ?? Current;
        return next.HasValue;
    }
}
