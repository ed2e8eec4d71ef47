using HighPerfPrefix.Engines.Paged;
using HighPerfPrefix.Engines.Sharded;
using HighPerfPrefix.Format;
using HighPerfPrefix.Remote;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

/// <summary>One of the files that a manifest names. A remote one is opened when it is first needed, and again if that failed.</summary>
internal sealed class ShardFile(IndexFile manifest, ShardEntry entry, IKeyStore? keys, PageCache cache)
{
    private readonly object _gate = new();
    private volatile PrefixIndex? _index;
    private Task<IndexFile>? _opening;

    public ShardEntry Entry => entry;

    /// <summary>Null until it has been needed.</summary>
    public PrefixIndex? Opened => _index;

    public PrefixIndex Index => _index ?? (manifest.Origin is RemoteSource origin ? OpenRemote(origin) : _index = OpenLocal());

    public void Interrupt() => _index?.InterruptReads();

    /// <summary>Nobody reads the manifest any more, but a file may still be on its way.</summary>
    public void Close()
    {
        _index?.Close();
        _opening?.ContinueWith(static late => late.Result.Dispose(), default, TaskContinuationOptions.OnlyOnRanToCompletion, TaskScheduler.Default);
    }

    private PrefixIndex OpenLocal() => Read(IndexFile.Open(manifest.PathOfCompanion(entry.Path, "shard"), manifest.Options), isRemote: false);

    private PrefixIndex OpenRemote(RemoteSource origin)
    {
        Task<IndexFile> opening;
        lock (_gate)
        {
            if (_index is not null)
            {
                return _index;
            }

            _opening = _opening is { IsFaulted: true } or { IsCanceled: true } ? null : _opening;
            opening = _opening ??= RemoteOpener.OpenAsync(origin.Shard(entry.Path), manifest.Options, CancellationToken.None);
        }

        // Everyone who waited for an attempt shares its failure.
        Waits.For(opening);
        IndexFile file = opening.GetAwaiter().GetResult();
        lock (_gate)
        {
            if (_opening == opening)
            {
                _opening = null;
                _index = Read(file, isRemote: true);
            }
        }

        // If another thread found it to be the wrong file, this one makes its own attempt.
        return Index;
    }

    /// <summary>
    /// Local shards are all opened together, so it is enough that their keys are the manifest's. A remote one may be opened long after
    /// the others, and must not bring the weights or values of a later version.
    /// </summary>
    private PrefixIndex Read(IndexFile opened, bool isRemote) => opened.ReadAs(file =>
    {
        if (file.Commits is not null)
        {
            throw new IndexFormatException(
                FormatProblem.WrongKind,
                $"{file.Source}, a shard of {manifest.Source}, has changes, which a shard may not; run a checkpoint on it, and join the shards again.");
        }

        if (file.Has(SectionType.ShardManifest) || !ShardFiles.PayloadsOf(file).SequenceEqual(ShardFiles.PayloadsOf(manifest))
            || (file.Header.KeyCount, file.Header.KeySetId, KeyFolder.Read(file)) != (entry.KeyCount, entry.KeySetId, KeyFolder.Read(manifest))
            || (isRemote && entry.Pin is ShardPin pin && pin.Checksum != file.Header.Checksum))
        {
            throw new IndexFormatException(
                isRemote ? FormatProblem.Replaced : FormatProblem.Damaged,
                $"{file.Source} is not the shard that {manifest.Source} was made from; " +
                (isRemote ? "open that again, and if this goes on, join the shards again." : "restore it, or join the shards again."));
        }

        var shard = PrefixIndex.Open(file, keys, cache: cache);
        return shard.HasKeys
            ? shard
            : throw new IndexFormatException(FormatProblem.Damaged, $"{file.Source}, a shard of {manifest.Source}, holds no keys; build it again with them.");
    });
}
