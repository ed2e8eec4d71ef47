using System.Text;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

// The text form of each query: it encodes its arguments as UTF-8 and calls the byte form.
public sealed partial class PrefixIndex
{
    /// <summary>The key with a rank, as text.</summary>
    /// <exception cref="DecoderFallbackException">The key is not UTF-8.</exception>
    public string GetString(long rank)
    {
        using ReadScope scope = BeginRead();
        return Utf8Text.Strict.GetString(KeyAt(rank, stackalloc byte[Utf8Text.StackBytes]));
    }

    /// <inheritdoc cref="LocateWeak(ReadOnlySpan{byte})"/>
    public RankRange LocateWeak(ReadOnlySpan<char> prefix)
    {
        using var text = new Utf8Text(prefix, stackalloc byte[Utf8Text.StackBytes]);
        return LocateWeak(text.Bytes);
    }

    /// <inheritdoc cref="Locate(ReadOnlySpan{byte})"/>
    public RankRange Locate(ReadOnlySpan<char> prefix)
    {
        using var text = new Utf8Text(prefix, stackalloc byte[Utf8Text.StackBytes]);
        return Locate(text.Bytes);
    }

    /// <inheritdoc cref="Count(ReadOnlySpan{byte})"/>
    public long Count(ReadOnlySpan<char> prefix)
    {
        using var text = new Utf8Text(prefix, stackalloc byte[Utf8Text.StackBytes]);
        return Count(text.Bytes);
    }

    /// <inheritdoc cref="Contains(ReadOnlySpan{byte})"/>
    public bool Contains(ReadOnlySpan<char> key)
    {
        using var text = new Utf8Text(key, stackalloc byte[Utf8Text.StackBytes]);
        return Contains(text.Bytes);
    }

    /// <inheritdoc cref="Search(ReadOnlySpan{byte}, SearchOptions)"/>
    public KeyCursor Search(scoped ReadOnlySpan<char> prefix, SearchOptions options = default)
    {
        using var text = new Utf8Text(prefix, stackalloc byte[Utf8Text.StackBytes]);
        return Search(text.Bytes, options);
    }

    /// <inheritdoc cref="Rank(ReadOnlySpan{byte})"/>
    public long Rank(ReadOnlySpan<char> key)
    {
        using var text = new Utf8Text(key, stackalloc byte[Utf8Text.StackBytes]);
        return Rank(text.Bytes);
    }

    /// <inheritdoc cref="Predecessor(ReadOnlySpan{byte}, bool)"/>
    public long? Predecessor(ReadOnlySpan<char> key, bool inclusive = false)
    {
        using var text = new Utf8Text(key, stackalloc byte[Utf8Text.StackBytes]);
        return Predecessor(text.Bytes, inclusive);
    }

    /// <inheritdoc cref="Successor(ReadOnlySpan{byte}, bool)"/>
    public long? Successor(ReadOnlySpan<char> key, bool inclusive = false)
    {
        using var text = new Utf8Text(key, stackalloc byte[Utf8Text.StackBytes]);
        return Successor(text.Bytes, inclusive);
    }

    /// <inheritdoc cref="LocateRange(ReadOnlySpan{byte}, ReadOnlySpan{byte}, RangeEnds)"/>
    public RankRange LocateRange(ReadOnlySpan<char> from, ReadOnlySpan<char> to, RangeEnds ends = RangeEnds.Closed)
    {
        using var lower = new Utf8Text(from, stackalloc byte[Utf8Text.StackBytes]);
        using var upper = new Utf8Text(to, stackalloc byte[Utf8Text.StackBytes]);
        return LocateRange(lower.Bytes, upper.Bytes, ends);
    }

    /// <inheritdoc cref="CountRange(ReadOnlySpan{byte}, ReadOnlySpan{byte}, RangeEnds)"/>
    public long CountRange(ReadOnlySpan<char> from, ReadOnlySpan<char> to, RangeEnds ends = RangeEnds.Closed) => LocateRange(from, to, ends).Count;

    /// <inheritdoc cref="AnyInRange(ReadOnlySpan{byte}, ReadOnlySpan{byte}, RangeEnds)"/>
    public bool AnyInRange(ReadOnlySpan<char> from, ReadOnlySpan<char> to, RangeEnds ends = RangeEnds.Closed)
    {
        using var lower = new Utf8Text(from, stackalloc byte[Utf8Text.StackBytes]);
        using var upper = new Utf8Text(to, stackalloc byte[Utf8Text.StackBytes]);
        return AnyInRange(lower.Bytes, upper.Bytes, ends);
    }

    /// <inheritdoc cref="SearchRange(ReadOnlySpan{byte}, ReadOnlySpan{byte}, RangeEnds, SearchOptions)"/>
    public KeyCursor SearchRange(
        scoped ReadOnlySpan<char> from, scoped ReadOnlySpan<char> to, RangeEnds ends = RangeEnds.Closed, SearchOptions options = default)
    {
        using var lower = new Utf8Text(from, stackalloc byte[Utf8Text.StackBytes]);
        using var upper = new Utf8Text(to, stackalloc byte[Utf8Text.StackBytes]);
        return SearchRange(lower.Bytes, upper.Bytes, ends, options);
    }
}
