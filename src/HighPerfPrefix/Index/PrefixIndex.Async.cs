using HighPerfPrefix.Text;

namespace HighPerfPrefix;

// Queries that hold no thread while remote keys are on their way. On any other store they complete at once.
public sealed partial class PrefixIndex
{
    /// <inheritdoc cref="Locate(ReadOnlySpan{byte})"/>
    public ValueTask<RankRange> LocateAsync(ReadOnlySpan<byte> prefix, CancellationToken cancellationToken = default) =>
        _async.LocateAsync(prefix, cancellationToken);

    /// <inheritdoc cref="Count(ReadOnlySpan{byte})"/>
    public ValueTask<long> CountAsync(ReadOnlySpan<byte> prefix, CancellationToken cancellationToken = default) =>
        CountOfAsync(LocateAsync(prefix, cancellationToken));

    /// <inheritdoc cref="Contains(ReadOnlySpan{byte})"/>
    public ValueTask<bool> ContainsAsync(ReadOnlySpan<byte> key, CancellationToken cancellationToken = default) =>
        _async.ContainsAsync(key, cancellationToken);

    /// <inheritdoc cref="Rank(ReadOnlySpan{byte})"/>
    public ValueTask<long> RankAsync(ReadOnlySpan<byte> key, CancellationToken cancellationToken = default) =>
        _async.BoundAsync(key, after: false, cancellationToken);

    /// <summary>A copy of the key with a rank.</summary>
    public ValueTask<byte[]> GetKeyAsync(long rank, CancellationToken cancellationToken = default)
    {
        ThrowIfDisposed();
        _ = KeysWith(rank);
        return _async.GetKeyAsync(rank, cancellationToken);
    }

    /// <inheritdoc cref="GetString"/>
    public async ValueTask<string> GetStringAsync(long rank, CancellationToken cancellationToken = default) =>
        Utf8Text.Strict.GetString(await GetKeyAsync(rank, cancellationToken).ConfigureAwait(false));

    /// <inheritdoc cref="LocateRange(ReadOnlySpan{byte}, ReadOnlySpan{byte}, RangeEnds)"/>
    public ValueTask<RankRange> LocateRangeAsync(
        ReadOnlySpan<byte> from, ReadOnlySpan<byte> to, RangeEnds ends = RangeEnds.Closed, CancellationToken cancellationToken = default) =>
        _async.LocateRangeAsync(from, to, ends, cancellationToken);

    /// <inheritdoc cref="CountRange(ReadOnlySpan{byte}, ReadOnlySpan{byte}, RangeEnds)"/>
    public ValueTask<long> CountRangeAsync(
        ReadOnlySpan<byte> from, ReadOnlySpan<byte> to, RangeEnds ends = RangeEnds.Closed, CancellationToken cancellationToken = default) =>
        CountOfAsync(LocateRangeAsync(from, to, ends, cancellationToken));

    /// <summary>Copies of the keys that start with the prefix, in order.</summary>
    public IAsyncEnumerable<byte[]> SearchAsync(ReadOnlySpan<byte> prefix, SearchOptions options = default, CancellationToken cancellationToken = default) =>
        _async.SearchAsync(prefix, options, static key => key.ToArray(), cancellationToken);

    /// <summary>Copies of the keys between two strings, in order.</summary>
    public IAsyncEnumerable<byte[]> SearchRangeAsync(
        ReadOnlySpan<byte> from, ReadOnlySpan<byte> to, RangeEnds ends = RangeEnds.Closed, SearchOptions options = default,
        CancellationToken cancellationToken = default) =>
        _async.SearchRangeAsync(from.ToArray(), to.ToArray(), ends, options, static key => key.ToArray(), cancellationToken);

    /// <inheritdoc cref="Locate(ReadOnlySpan{byte})"/>
    public ValueTask<RankRange> LocateAsync(ReadOnlySpan<char> prefix, CancellationToken cancellationToken = default)
    {
        using var text = new Utf8Text(prefix, stackalloc byte[Utf8Text.StackBytes]);
        return LocateAsync(text.Bytes, cancellationToken);
    }

    /// <inheritdoc cref="Count(ReadOnlySpan{byte})"/>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
    /// Console.WriteLine(await index.CountAsync("ju")); // 2
    /// </code>
    /// </example>
    public ValueTask<long> CountAsync(ReadOnlySpan<char> prefix, CancellationToken cancellationToken = default) =>
        CountOfAsync(LocateAsync(prefix, cancellationToken));

    /// <inheritdoc cref="Contains(ReadOnlySpan{byte})"/>
    public ValueTask<bool> ContainsAsync(ReadOnlySpan<char> key, CancellationToken cancellationToken = default)
    {
        using var text = new Utf8Text(key, stackalloc byte[Utf8Text.StackBytes]);
        return ContainsAsync(text.Bytes, cancellationToken);
    }

    /// <inheritdoc cref="Rank(ReadOnlySpan{byte})"/>
    public ValueTask<long> RankAsync(ReadOnlySpan<char> key, CancellationToken cancellationToken = default)
    {
        using var text = new Utf8Text(key, stackalloc byte[Utf8Text.StackBytes]);
        return RankAsync(text.Bytes, cancellationToken);
    }

    /// <inheritdoc cref="LocateRange(ReadOnlySpan{byte}, ReadOnlySpan{byte}, RangeEnds)"/>
    public ValueTask<RankRange> LocateRangeAsync(
        ReadOnlySpan<char> from, ReadOnlySpan<char> to, RangeEnds ends = RangeEnds.Closed, CancellationToken cancellationToken = default)
    {
        using var lower = new Utf8Text(from, stackalloc byte[Utf8Text.StackBytes]);
        using var upper = new Utf8Text(to, stackalloc byte[Utf8Text.StackBytes]);
        return LocateRangeAsync(lower.Bytes, upper.Bytes, ends, cancellationToken);
    }

    /// <inheritdoc cref="CountRange(ReadOnlySpan{byte}, ReadOnlySpan{byte}, RangeEnds)"/>
    public ValueTask<long> CountRangeAsync(
        ReadOnlySpan<char> from, ReadOnlySpan<char> to, RangeEnds ends = RangeEnds.Closed, CancellationToken cancellationToken = default) =>
        CountOfAsync(LocateRangeAsync(from, to, ends, cancellationToken));

    /// <summary>The keys that start with the prefix, in order, as text.</summary>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
    /// await foreach (string key in index.SearchAsync("ju"))
    /// {
    ///     Console.WriteLine(key);
    /// }
    /// //> july
    /// //> june
    /// </code>
    /// </example>
    public IAsyncEnumerable<string> SearchAsync(ReadOnlySpan<char> prefix, SearchOptions options = default, CancellationToken cancellationToken = default) =>
        _async.SearchAsync(Utf8Text.ToArray(prefix), options, Utf8Text.Strict.GetString, cancellationToken);

    /// <summary>The keys between two strings, in order, as text.</summary>
    public IAsyncEnumerable<string> SearchRangeAsync(
        ReadOnlySpan<char> from, ReadOnlySpan<char> to, RangeEnds ends = RangeEnds.Closed, SearchOptions options = default,
        CancellationToken cancellationToken = default) =>
        _async.SearchRangeAsync(Utf8Text.ToArray(from), Utf8Text.ToArray(to), ends, options, Utf8Text.Strict.GetString, cancellationToken);

    /// <summary>A copy of the value of a string, or null if that is no key.</summary>
    /// <exception cref="InvalidOperationException">The index was built without <see cref="BuildOptions.Values"/>.</exception>
    public ValueTask<byte[]?> GetValueAsync(ReadOnlySpan<byte> key, CancellationToken cancellationToken = default)
    {
        byte[] copy = key.ToArray();
        return _async.ResumeAsync(() => TryGetValue(copy, out ReadOnlySpan<byte> value) ? value.ToArray() : null, cancellationToken);
    }

    /// <inheritdoc cref="GetValueAsync(ReadOnlySpan{byte}, CancellationToken)"/>
    public ValueTask<byte[]?> GetValueAsync(ReadOnlySpan<char> key, CancellationToken cancellationToken = default) =>
        GetValueAsync(Utf8Text.ToArray(key), cancellationToken);

    private static async ValueTask<long> CountOfAsync(ValueTask<RankRange> range) => (await range.ConfigureAwait(false)).Count;
}
