using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Stores;

/// <summary>Where an index reads its keys.</summary>
internal abstract class KeyStore
{
    /// <summary>Whether listings should use <see cref="OpenReader"/>, at the price of allocating it.</summary>
    public virtual bool ListsThroughReader => false;

    /// <summary>Whether a read waits for a network. Batches and async queries then go through <see cref="StartFetching"/>.</summary>
    public virtual bool IsRemote => false;

    /// <summary>Whether a read may cost so much that some microseconds of work are worth sparing it.</summary>
    public virtual bool IsCostly => IsRemote;

    /// <summary>What it has fetched so far.</summary>
    public virtual Traffic Traffic => default;

    /// <summary>Set if the keys are mapped and may outgrow memory. Batches then tell it how long their reads take.</summary>
    public DiskWatch? Disk { get; protected init; }

    /// <inheritdoc cref="IKeyStore.Read"/>
    public abstract ReadOnlySpan<byte> Read(long rank, Span<byte> scratch);

    /// <summary>Whether a key starts with a prefix. It counts as one read.</summary>
    public virtual bool StartsWith(long rank, ReadOnlySpan<byte> prefix)
    {
        Unsafe.SkipInit(out KeyScratch scratch);
        return Read(rank, scratch).StartsWith(prefix);
    }

    /// <summary>Makes a weak answer exact: either every key of it starts with the prefix, or no key at all does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RankRange Confirm(ReadOnlySpan<byte> prefix, RankRange weak) => !weak.IsEmpty && StartsWith(weak.Witness, prefix) ? weak : default;

    /// <summary>Where a key first differs from a text. It counts as one read, but a store need not produce the whole key.</summary>
    public virtual Mismatch Compare(long rank, ReadOnlySpan<byte> text)
    {
        Unsafe.SkipInit(out KeyScratch scratch);
        return Mismatch.Of(Read(rank, scratch), text);
    }

    /// <summary>Announces that one of these keys is about to be read, while the engine still finds out which. Most such ranges are short.</summary>
    public virtual void Prefetch(RankRange likely)
    {
    }

    /// <summary>Announces that these keys are about to be read. A rank may be one past the last.</summary>
    public virtual void Prefetch(ReadOnlySpan<long> ranks)
    {
    }

    /// <summary>
    /// Has the disk start on all these keys at once. That takes system calls, so ask <see cref="Disk"/> first. A rank may be one past the last.
    /// </summary>
    public virtual void Announce(ReadOnlySpan<long> ranks)
    {
    }

    /// <summary>
    /// The keys from a rank on, one fewer than there is room for offsets and no further than the last, if the store has them end to
    /// end. Otherwise none.
    /// </summary>
    public virtual KeyBatch ReadPacked(long first, Span<int> offsets) => default;

    /// <summary>Starts a listing of a range that is not empty. Its keys are read in this direction, perhaps not to the end.</summary>
    public virtual KeyReader OpenReader(RankRange page, bool descending) => new OneByOne(this);

    /// <summary>Starts a query or a batch on a store that <see cref="IsRemote"/>.</summary>
    public virtual KeyFetcher StartFetching() => throw new NotSupportedException();

    /// <summary>The store for one walk of the trie and for reading its matches. A remote one keeps what it fetches, and reads ahead.</summary>
    public virtual KeyStore StartWalk(CancellationToken cancellationToken) => this;

    /// <summary>Whether a store that <see cref="IsCostly"/> has this key at hand all the same.</summary>
    public virtual bool HasFetched(long rank) => false;

    /// <summary>Whether the keys lie in this file, outside the index.</summary>
    public virtual bool IsAt(string resolvedPath) => false;

    /// <summary>Checks keys that lie outside the file, which its checksums do not cover.</summary>
    public virtual void Verify(CancellationToken cancellationToken)
    {
    }

    /// <summary>Ends the reads that wait for something slow, since the index is about to wait for them. It throws if this thread is inside one.</summary>
    public virtual void Interrupt()
    {
    }

    /// <summary>Releases what the store holds besides the index's file.</summary>
    public virtual void Close()
    {
    }

    private sealed class OneByOne(KeyStore keys) : KeyReader
    {
        public override ReadOnlySpan<byte> Read(long rank) => keys.Read(rank, scratch: default);
    }
}

/// <summary>One listing's buffer and position. It serves one thread.</summary>
internal abstract class KeyReader
{
    /// <summary>Any key of the listing, fastest if it is the next one. It is valid until the next read.</summary>
    public abstract ReadOnlySpan<byte> Read(long rank);

    /// <summary>Fetches whatever <see cref="Read"/> would wait for. It reads the index only before it returns its task.</summary>
    public virtual Task PrepareAsync(long rank, CancellationToken cancellationToken) => Task.CompletedTask;
}

/// <summary>Stack room for one key read.</summary>
[InlineArray(Length)]
internal struct KeyScratch
{
    public const int Length = 1024;

    private byte _first;
}

/// <summary>The caller's own store.</summary>
internal sealed class CallerKeyStore(IKeyStore keys, UInt128 keySetId) : KeyStore
{
    public override bool IsCostly => true;

    public override ReadOnlySpan<byte> Read(long rank, Span<byte> scratch)
    {
        using var callback = new Callback(this);
        return keys.Read(rank, scratch);
    }

    public override void Interrupt() => Callback.RequireOutside(this);

    public override void Verify(CancellationToken cancellationToken)
    {
        if (KeySetHasher.IdOf(this, keys.Count, cancellationToken) != keySetId)
        {
            throw new WrongKeysException("The key store does not hold the keys that the index was built from, in byte order; build the index again.");
        }
    }
}
