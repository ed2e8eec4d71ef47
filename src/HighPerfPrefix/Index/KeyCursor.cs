using System.Text;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Stores;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

/// <summary>
/// The keys that a search found, for <c>foreach</c>. The search finds only their ranks, and the cursor reads the keys
/// as you step through them.
/// </summary>
/// <remarks>
/// It reads each key once. It allocates nothing, except a buffer for keys that are compressed or remote.
/// </remarks>
/// <example>
/// <code>
/// using PrefixIndex index = PrefixIndex.Build(["march", "may", "june"]);
/// foreach (ReadOnlySpan&lt;byte> key in index.Search("ma"))
/// {
///     Console.WriteLine(System.Text.Encoding.UTF8.GetString(key));
/// }
/// //> march
/// //> may
/// </code>
/// </example>
public ref struct KeyCursor
{
    private readonly PrefixIndex _index;
    private readonly KeyReader? _reader;
    private readonly int _step;
    private ReadOnlySpan<byte> _current;
    private long _rank;
    private long _remaining;
    private bool _started;

    /// <summary>Reads the first key at once, in the caller's read scope, so that one read both checks a weak range and starts the listing.</summary>
    internal KeyCursor(PrefixIndex index, RankRange page, bool descending, scoped ReadOnlySpan<byte> requiredPrefix)
    {
        _index = index;
        _step = descending ? -1 : 1;
        if (!page.IsEmpty)
        {
            _rank = descending ? page.End - 1 : page.Start;
            _reader = index.Keys.ListsThroughReader ? index.Keys.OpenReader(page, descending) : null;
            _current = Read(_rank);
            _remaining = _current.StartsWith(requiredPrefix) ? page.Count : 0;
        }
    }

    /// <summary>The current key, valid until the next move and while the index is open.</summary>
    /// <remarks>Disposal does not wait for the span: reading it after that, on any thread, can end the process.</remarks>
    public readonly ReadOnlySpan<byte> Current
    {
        get
        {
            _index?.ThrowIfDisposed();
            return _current;
        }
    }

    /// <summary>The current key's rank.</summary>
    /// <exception cref="InvalidOperationException">This cursor has not moved. <c>foreach</c> moves a copy, so call <see cref="MoveNext"/> yourself.</exception>
    public readonly long Rank => _started ? _rank : throw NotMoved();

    /// <summary>The current key's weight.</summary>
    /// <exception cref="InvalidOperationException">The index has no weights, or there is no <see cref="Rank"/>.</exception>
    public readonly long Weight => _index.GetWeight(Rank);

    /// <summary>The current key's value. It is not copied, and is valid while the index is open.</summary>
    /// <remarks>Disposal does not wait for the span: reading it after that, on any thread, can end the process.</remarks>
    /// <exception cref="InvalidOperationException">The index has no values, or there is no <see cref="Rank"/>.</exception>
    public readonly ReadOnlySpan<byte> Value => _index.GetValue(Rank);

    /// <summary>Returns a copy of the cursor.</summary>
    public readonly KeyCursor GetEnumerator() => this;

    /// <summary>Moves to the next key, or returns false after the last.</summary>
    /// <exception cref="ObjectDisposedException">The index is disposed.</exception>
    public bool MoveNext()
    {
        if (_remaining == 0)
        {
            return false;
        }

        using ReadScope scope = _index.BeginRead();
        Advance();
        return true;
    }

    /// <summary>Copies of the remaining keys as text. Unlike spans, they are safe from a disposal on another thread.</summary>
    /// <exception cref="DecoderFallbackException">A key is not UTF-8.</exception>
    public readonly List<string> ToStrings()
    {
        List<string> keys = [];
        for (KeyCursor rest = this; rest._remaining > 0;)
        {
            using ReadScope scope = _index.BeginRead();
            rest.Advance();
            keys.Add(Utf8Text.Strict.GetString(rest._current));
        }

        return keys;
    }

    private static InvalidOperationException NotMoved() =>
        new("The cursor is not at a key; foreach moves a copy of it, so loop on its MoveNext to read ranks, weights or values.");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Advance()
    {
        if (_started)
        {
            _current = Read(_rank + _step);
            _rank += _step;
        }
        else if (_reader is not null)
        {
            // A copy of this cursor may have moved the reader that they share.
            _current = _reader.Read(_rank);
        }

        _started = true;
        _remaining--;
    }

    private readonly ReadOnlySpan<byte> Read(long rank) => _reader is null ? _index.Keys.Read(rank, scratch: default) : _reader.Read(rank);
}
