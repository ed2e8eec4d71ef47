using HighPerfPrefix.Catalogs;
using HighPerfPrefix.Engines;
using HighPerfPrefix.Engines.Changed;
using HighPerfPrefix.Engines.Paged;
using HighPerfPrefix.Engines.Paper;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Payloads;
using HighPerfPrefix.Queries;
using HighPerfPrefix.Remote;
using HighPerfPrefix.Stores;
using HighPerfPrefix.Stores.External;
using HighPerfPrefix.Text;
using HighPerfPrefix.Vectors;

namespace HighPerfPrefix;

// Opening, describing and closing an index.
public sealed partial class PrefixIndex
{
    private PrefixIndex(IndexFile file, IKeyStore? keys, Func<IndexFile, KeyStore>? openKeys, Alphabet alphabet, PageCache? cache = null)
        : base(file)
    {
        cache ??= new PageCache(file.Options.CacheBytes ?? PageCache.DefaultLimit);
        KeyCount = file.Header.KeyCount;
        EngineEntry? engine = file.Has(SectionType.ShardManifest) ? null : EngineCatalog.Of(file);
        AlphabetSection.Require(file, alphabet);
        IndexFormatException.ThrowIf(file.Has(SectionType.BitKeys));
        _folder = KeyFolder.Of(file);
        if (keys is not null && file.Commits is not null)
        {
            throw new ArgumentException(
                $"{file.Source} has changes, which a key store cannot follow; open it without one, or run a checkpoint.", nameof(keys));
        }

        if (keys is not null && keys.Count != KeyCount)
        {
            throw new ArgumentException($"The key store has {keys.Count} keys and the index {KeyCount}; pass the keys that it was built from.", nameof(keys));
        }

        try
        {
            (_engine, _keys) = engine is null ? _shards.Open(file, keys, cache) : engine.Read(file, cache);
            _keys = keys is not null && engine is not null
                ? new CallerKeyStore(keys, file.Header.KeySetId)
                : _keys ?? (openKeys ?? OwnStoreOf(file))?.Invoke(file);
            _reversed = engine is not null ? ReadReversed(file, engine, cache)
                : !_shards.AreLazy && _shards.All.All(shard => shard._reversed is not []) ? [.. _shards.All.SelectMany(shard => shard._reversed)] : [];
            _weights = file.Has(SectionType.Weights) ? new WeightStore(WeightsOfEachFile(file)) : null;
            _values = file.Has(SectionType.Values) ? new ValueStore(ValuesOfEachFile(file)) : null;
            if (file.Commits is CommitLog log)
            {
                (_engine, _keys, _weights, _values) = Apply(Base, ChangeTree.Empty, log.CommitsAfter(null));
                KeyCount = _engine.KeyCount;
            }

            _parts = (_engine as PaperEngine)?.ExposeParts(this);
            _async = new AsyncSearch(this, _engine, _keys, _folder, mayWait: file.Rest is { IsRemote: true } || (engine is null && file.Origin is not null));
        }
        catch
        {
            Release();
            throw;
        }
    }

    /// <summary>The vector code that this process runs: <c>avx512</c>, <c>avx2</c>, <c>vector128</c> or <c>scalar</c>.</summary>
    public static string Kernel => VectorWidth.Name;

    /// <summary>What the index holds and how large it is.</summary>
    /// <remarks>For a remote manifest, this opens every shard. If commits have added or removed keys, the first call reads all keys for their id.</remarks>
    public IndexInfo Info
    {
        get
        {
            using ReadScope scope = BeginRead();
            return _engine is ChangedEngine ? new IndexInfo(File, shards: [], (KeyCount, ChangedKeySetId(), Changes.LoggedCount)) : Describe();
        }
    }

    /// <summary>The first half of the paper's weak search, or null in another engine, in a sharded index and in one with changes.</summary>
    /// <remarks>It folds no query, belongs to the index, and ends with it.</remarks>
    public ExitNodeMap? Trie => _parts?.Trie;

    /// <summary>The second half of the paper's weak search, or null in another engine, in a sharded index and in one with changes.</summary>
    /// <remarks>It folds no query, belongs to the index, and ends with it.</remarks>
    public RangeLocator? Locator => _parts?.Locator;

    internal IndexFile File => OpenFile;

    internal override Traffic TrafficSoFar =>
        _shards.Opened.Aggregate(base.TrafficSoFar.Plus(_keys?.Traffic ?? default), (sum, shard) => sum.Plus(shard.TrafficSoFar));

    /// <summary>The index whose engine <see cref="Info"/> names: this one, unless it has shards.</summary>
    internal PrefixIndex FirstShard => _shards.All.FirstOrDefault(this);

    /// <summary>Maps an index file, in time that does not depend on its size, and reads any changes that it has.</summary>
    /// <param name="path">The file. While it is open it may be edited or replaced, but a mapped one not overwritten.</param>
    /// <param name="options">Whether to read it into memory instead.</param>
    /// <exception cref="IndexFormatException">The file is not an index, or is truncated, damaged or too new.</exception>
    /// <example>
    /// <code>
    /// using (PrefixIndex built = PrefixIndex.Build(["march", "may"]))
    /// {
    ///     built.Save("spring.hpx");
    /// }
    ///
    /// using PrefixIndex index = PrefixIndex.Open("spring.hpx");
    /// Console.WriteLine(index.Count("ma")); // 2
    /// </code>
    /// </example>
    public static PrefixIndex Open(string path, OpenOptions options = default) => Open(path, keys: null, options);

    /// <summary>Maps an index file, and reads its keys from your own store in place of any embedded ones.</summary>
    /// <exception cref="IndexFormatException">The file is not an index, or is truncated, damaged or too new.</exception>
    public static PrefixIndex Open(string path, IKeyStore? keys, OpenOptions options = default) => Open(IndexFile.Open(path, options), keys);

    /// <summary>Maps a sidecar index, and reads its keys from another path or from a URL.</summary>
    /// <exception cref="ArgumentException">The index is not a sidecar.</exception>
    /// <exception cref="IndexFormatException">The index is unreadable, or a local text file is not the one that it was built from.</exception>
    public static PrefixIndex Open(string path, ExternalKeys text, OpenOptions options = default)
    {
        ArgumentNullException.ThrowIfNull(text);
        return IndexFile.Open(path, options).ReadAs(file => KeyStoreCatalog.Of(file) is { Kind: KeyStorage.External }
            ? new PrefixIndex(file, keys: null, opened => text.Open(new Sidecar(opened)), Alphabet.Bytes)
            : throw new ArgumentException($"{path} is not a sidecar of one text file; open it by itself, or build it with external keys."));
    }

    /// <summary>Reads an index in place from a buffer, which stays pinned and must not change until the index is disposed.</summary>
    /// <exception cref="IndexFormatException">The content is not an index, or is truncated, damaged or too new.</exception>
    public static PrefixIndex Open(ReadOnlyMemory<byte> content, IKeyStore? keys = null) => Open(IndexFile.Open(content), keys);

    /// <summary>Reads an index in place from unmanaged memory, which you keep alive and unchanged until the index is disposed.</summary>
    /// <exception cref="IndexFormatException">The content is not an index, or is truncated, damaged or too new.</exception>
    public static unsafe PrefixIndex Open(nint address, long length, IKeyStore? keys = null)
    {
        ArgumentNullException.ThrowIfNull((void*)address, nameof(address));
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        return Open(IndexFile.Open(new BorrowedMemory(new Region((byte*)address, length)), path: null), keys);
    }

    /// <summary>Copies an index into memory from a stream, such as an embedded resource.</summary>
    /// <param name="stream">It need not seek. It is read from its position to the end of the index, and stays open.</param>
    /// <param name="keys">Your own store, to read the keys from in place of any embedded ones.</param>
    /// <exception cref="IndexFormatException">
    /// The content is not an index, or is truncated, damaged or too new. Or it is a manifest or a sidecar, which needs a path to find its other files.
    /// </exception>
    /// <example>
    /// <code>
    /// using (PrefixIndex built = PrefixIndex.Build(["march", "may"]))
    /// {
    ///     built.Save("resource.hpx");
    /// }
    ///
    /// using Stream stream = File.OpenRead("resource.hpx");
    /// using PrefixIndex index = PrefixIndex.Load(stream);
    /// Console.WriteLine(index.KeyCount); // 2
    /// </code>
    /// </example>
    public static PrefixIndex Load(Stream stream, IKeyStore? keys = null) => IndexFile.Load(stream).ReadAs(file =>
        file.Has(SectionType.ShardManifest) || (file.Has(SectionType.TextFile) && keys is null)
            ? throw new IndexFormatException(
                FormatProblem.WrongKind, $"{file.Source} is a manifest or a sidecar, whose keys are in files beside it; open it by its path.")
            : new PrefixIndex(file, keys, openKeys: null, Alphabet.Bytes));

    /// <summary>Opens an index behind a URL or a reader of your own. A paged one takes one request, and then at most one for a count.</summary>
    /// <param name="file">Where it is.</param>
    /// <param name="options">The size of the cache, or whether to fetch even a paged index whole.</param>
    /// <exception cref="IndexFormatException">The file is not an index, or is truncated, damaged or too new.</exception>
    /// <exception cref="IOException">It cannot be fetched.</exception>
    /// <exception cref="InvalidOperationException">It would be fetched whole, and is larger than <see cref="RemoteFile.MaxDownloadBytes"/>.</exception>
    /// <example>
    /// <code>
    /// static long CountWords(Uri url, string prefix)
    /// {
    ///     using PrefixIndex index = PrefixIndex.OpenRemote(RemoteFile.FromUrl(url));
    ///     return index.Count(prefix);
    /// }
    /// </code>
    /// </example>
    public static PrefixIndex OpenRemote(RemoteFile file, OpenOptions options = default) =>
        Open((file ?? throw new ArgumentNullException(nameof(file))).Open(options), keys: null);

    /// <inheritdoc cref="OpenRemote"/>
    public static async Task<PrefixIndex> OpenRemoteAsync(RemoteFile file, OpenOptions options = default, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(file);
        return Open(await file.OpenAsync(options, cancellationToken).ConfigureAwait(false), keys: null);
    }

    internal static PrefixIndex Open(IndexFile file, IKeyStore? keys, Alphabet alphabet = Alphabet.Bytes, PageCache? cache = null) =>
        file.ReadAs(file => new PrefixIndex(file, keys, openKeys: null, alphabet, cache));

    /// <summary>The files as they were built, without their changes. It reads no key.</summary>
    internal IndexInfo Describe() => new(OpenFile, [.. _shards.All.Select(shard => shard.Describe())]);

    internal override void VerifyContent(CancellationToken cancellationToken)
    {
        base.VerifyContent(cancellationToken);
        _keys?.Verify(cancellationToken);
        if (_engine is ChangedEngine changed && !changed.AgreesWithBase(cancellationToken))
        {
            throw File.Damaged("its changes were made to other keys");
        }

        foreach (PrefixIndex shard in _shards.All)
        {
            shard.VerifyContent(cancellationToken);
        }
    }

    internal override bool KeepsKeysAt(string resolvedPath) =>
        _shards.Opened.Any(shard => shard.File.IsAt(resolvedPath) || shard.KeepsKeysAt(resolvedPath))
        || _keys?.IsAt(resolvedPath) == true
        || Sidecar.Names(File, resolvedPath);

    internal void InterruptReads()
    {
        _keys?.Interrupt();
        File?.Origin?.Interrupt();
        _shards.Interrupt();
    }

    private static Func<IndexFile, KeyStore>? OwnStoreOf(IndexFile file) =>
        (KeyStoreCatalog.Of(file), file.Origin) is ({ Kind: KeyStorage.External }, RemoteSource origin)
            ? sidecar => origin.OpenText(new Sidecar(sidecar))
            : KeyStoreCatalog.Of(file)?.Read;

    private static ReversedKeys[] ReadReversed(IndexFile file, EngineEntry engine, PageCache cache) =>
        engine.HasBothEnds(file) && engine.Read(file.Reversed(), cache) is (Engine backward, KeyStore keys) ? [new ReversedKeys(backward, keys)] : [];

    private protected override void Interrupt() => InterruptReads();

    private protected override void Release()
    {
        _keys?.Close();
        (BuiltEngine as PagedEngine)?.Tree.Cache.Clear();
        _shards.Close();
    }
}
