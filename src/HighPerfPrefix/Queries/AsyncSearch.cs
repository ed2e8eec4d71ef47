using HighPerfPrefix.Engines;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Stores;
using HighPerfPrefix.Text;

namespace HighPerfPrefix.Queries;

/// <summary>
/// Queries that hold no thread while remote keys are on their way. On any other store they complete at once.
/// A read scope never spans an await, so each stretch between two takes its own from the owner.
/// </summary>
internal sealed class AsyncSearch(StoredStructure owner, Engine engine, KeyStore? store, KeyFolder? folder, bool mayWait)
{
    /// <summary>With a cache too small for one path of pages, a query could start again forever. After so many tries it holds its thread.</summary>
    private const int MaxSuspensions = 32;

    public delegate TKey KeyCopier<TKey>(ReadOnlySpan<byte> key);

    private delegate TResult StoreQuery<TResult>(Engine engine, KeyStore keys, ReadOnlySpan<byte> text);

    private KeyStore Keys => store ?? throw MissingKeysException.InIndex();

    public ValueTask<RankRange> LocateAsync(ReadOnlySpan<byte> prefix, CancellationToken cancellationToken) =>
        AnswerAsync(prefix, static (engine, keys, text) => engine.Locate(text, keys), cancellationToken);

    public ValueTask<bool> ContainsAsync(ReadOnlySpan<byte> key, CancellationToken cancellationToken) =>
        AnswerAsync(key, static (engine, keys, text) => engine.Find(text, keys) is not null, cancellationToken);

    /// <summary>The number of keys below a string, or with <paramref name="after"/> of those not above it.</summary>
    public ValueTask<long> BoundAsync(ReadOnlySpan<byte> text, bool after, CancellationToken cancellationToken) => after
        ? AnswerAsync(text, static (engine, keys, text) => engine.Place(text, keys).RankAfter, cancellationToken)
        : AnswerAsync(text, static (engine, keys, text) => engine.Place(text, keys).Rank, cancellationToken);

    public ValueTask<RankRange> LocateRangeAsync(ReadOnlySpan<byte> from, ReadOnlySpan<byte> to, RangeEnds ends, CancellationToken cancellationToken) =>
        BetweenAsync(
            BoundAsync(from, after: (ends & RangeEnds.ExcludeFrom) != 0, cancellationToken),
            BoundAsync(to, after: (ends & RangeEnds.ExcludeTo) == 0, cancellationToken));

    public ValueTask<byte[]> GetKeyAsync(long rank, CancellationToken cancellationToken)
    {
        if (cancellationToken.IsCancellationRequested)
        {
            return ValueTask.FromCanceled<byte[]>(cancellationToken);
        }

        if (Keys.IsRemote || mayWait)
        {
            return FetchAndAnswerAsync(keys => keys.Read(rank, scratch: default).ToArray(), cancellationToken);
        }

        using ReadScope scope = owner.BeginRead();
        return new(Keys.Read(rank, stackalloc byte[Utf8Text.StackBytes]).ToArray());
    }

    public IAsyncEnumerable<TKey> SearchAsync<TKey>(ReadOnlySpan<byte> prefix, SearchOptions options, KeyCopier<TKey> copy, CancellationToken cancellationToken)
    {
        byte[] folded = KeyFolder.Copy(folder, prefix);
        return ListAsync(token => ResumeAsync(() => engine.LocateWeak(folded), token), folded, options, copy, cancellationToken);
    }

    public IAsyncEnumerable<TKey> SearchRangeAsync<TKey>(
        byte[] from, byte[] to, RangeEnds ends, SearchOptions options, KeyCopier<TKey> copy, CancellationToken cancellationToken) =>
        ListAsync(token => LocateRangeAsync(from, to, ends, token), requiredPrefix: [], options, copy, cancellationToken);

    /// <summary>Runs any query in a read scope, and again after each read that it would have waited for.</summary>
    public async ValueTask<TResult> ResumeAsync<TResult>(Func<TResult> query, CancellationToken cancellationToken)
    {
        for (int tries = 1; ; tries++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Task awaited;
            try
            {
                using ReadScope scope = owner.BeginRead();
                using var waits = new Waits(suspends: tries <= MaxSuspensions, cancellationToken);
                return query();
            }
            catch (SuspendedQueryException suspended)
            {
                awaited = suspended.Awaited;
            }

            await awaited.WaitAsync(cancellationToken).ConfigureAwait(false);
        }
    }

    private static async ValueTask<RankRange> BetweenAsync(ValueTask<long> lower, ValueTask<long> upper)
    {
        // Both are under way. If one fails, the other must still be awaited.
        if (!lower.IsCompletedSuccessfully)
        {
            long[] bounds = await Task.WhenAll(lower.AsTask(), upper.AsTask()).ConfigureAwait(false);
            (lower, upper) = (new(bounds[0]), new(bounds[1]));
        }

        long start = await lower.ConfigureAwait(false);
        return new RankRange(start, Math.Max(start, await upper.ConfigureAwait(false)));
    }

    private ValueTask<TResult> AnswerAsync<TResult>(ReadOnlySpan<byte> text, StoreQuery<TResult> query, CancellationToken cancellationToken)
    {
        owner.ThrowIfDisposed();
        KeyStore keys = Keys;
        if (cancellationToken.IsCancellationRequested)
        {
            return ValueTask.FromCanceled<TResult>(cancellationToken);
        }

        if (keys.IsRemote || mayWait)
        {
            return FetchAndAnswerAsync(Bind(query, KeyFolder.Copy(folder, text)), cancellationToken);
        }

        using ReadScope scope = owner.BeginRead();
        using Scratch<byte> folded = folder is null ? default : folder.Fold(text, stackalloc byte[Utf8Text.StackBytes]);
        return new(query(engine, keys, folder is null ? text : folded.Written));
    }

    private Func<KeyStore, TResult> Bind<TResult>(StoreQuery<TResult> query, byte[] text) => keys => query(engine, keys, text);

    private async ValueTask<TResult> FetchAndAnswerAsync<TResult>(Func<KeyStore, TResult> query, CancellationToken cancellationToken)
    {
        if (!Keys.IsRemote)
        {
            return await ResumeAsync(() => query(Keys), cancellationToken).ConfigureAwait(false);
        }

        KeyFetcher fetched = Keys.StartFetching();
        while (true)
        {
            using (owner.BeginRead())
            {
                if (fetched.TryAnswer(query, out TResult result))
                {
                    return result;
                }
            }

            await fetched.FetchWantedAsync(cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>The first key read also checks a weak range.</summary>
    private async IAsyncEnumerable<TKey> ListAsync<TKey>(
        Func<CancellationToken, ValueTask<RankRange>> locate, byte[] requiredPrefix, SearchOptions options, KeyCopier<TKey> copy,
        [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        KeyStore keys = Keys;
        cancellationToken.ThrowIfCancellationRequested();
        RankRange range = await locate(cancellationToken).ConfigureAwait(false);
        KeyReader? reader = null;
        foreach (long rank in options.Ranks(range))
        {
            cancellationToken.ThrowIfCancellationRequested();
            Task fetching;
            using (owner.BeginRead())
            {
                reader ??= keys.OpenReader(options.Page(range), options.Descending);
                fetching = reader.PrepareAsync(rank, cancellationToken);
            }

            await fetching.ConfigureAwait(false);
            (bool isListed, TKey copied) = mayWait ? await ResumeAsync(() => Read(rank), cancellationToken).ConfigureAwait(false) : Read(rank);
            if (!isListed)
            {
                yield break;
            }

            yield return copied;
        }

        (bool IsListed, TKey Key) Read(long rank)
        {
            using ReadScope scope = owner.BeginRead();
            ReadOnlySpan<byte> key = reader!.Read(rank);
            return key.StartsWith(requiredPrefix) ? (true, copy(key)) : (false, default!);
        }
    }
}
