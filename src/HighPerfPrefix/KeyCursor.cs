using System.Text;

namespace HighPerfPrefix;

/// <summary>The keys that a search found, for <c>foreach</c>. It reads each key once and allocates nothing.</summary>
public ref struct KeyCursor
{
    private readonly PrefixIndex _index;
    private readonly int _step;
    private long _remaining;
    private bool _started;

    /// <summary>Reads the first key at once, so that one read both checks a weak range and starts the listing.</summary>
    internal KeyCursor(PrefixIndex index, RankRange page, bool descending, scoped ReadOnlySpan<byte> requiredPrefix)
    {
        _index = index;
        _step = descending ? -1 : 1;
        if (!page.IsEmpty)
        {
            Rank = descending ? page.End - 1 : page.Start;
            Current = index.GetKey(Rank);
            _remaining = Current.StartsWith(requiredPrefix) ? page.Count : 0;
        }
    }

    /// <summary>The current key, valid until the next move and while the index is open.</summary>
    public ReadOnlySpan<byte> Current { get; private set; }

    /// <summary>The current key's rank.</summary>
    public long Rank { get; private set; }

    /// <summary>Returns a copy of the cursor.</summary>
    public readonly KeyCursor GetEnumerator() => this;

    /// <summary>Moves to the next key, or returns false after the last.</summary>
    public bool MoveNext()
    {
        if (_remaining == 0)
        {
            return false;
        }

        _index.RequireOpen();
        if (_started)
        {
            Current = _index.GetKey(Rank + _step);
            Rank += _step;
        }

        _started = true;
        _remaining--;
        return true;
    }

    /// <summary>The remaining keys as text.</summary>
    /// <exception cref="DecoderFallbackException">A key is not UTF-8.</exception>
    public readonly List<string> ToStrings()
    {
        List<string> keys = [];
        foreach (ReadOnlySpan<byte> key in this)
        {
            keys.Add(PrefixIndex.StrictUtf8.GetString(key));
        }

        return keys;
    }
}
