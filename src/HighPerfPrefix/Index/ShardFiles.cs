using HighPerfPrefix.Engines;
using HighPerfPrefix.Engines.Paged;
using HighPerfPrefix.Engines.Sharded;
using HighPerfPrefix.Format;
using HighPerfPrefix.Payloads;
using HighPerfPrefix.Stores;

namespace HighPerfPrefix;

/// <summary>The index files that a manifest names, held open. An index that is not sharded has none.</summary>
internal sealed class ShardFiles
{
    private readonly List<ShardFile> _files = [];

    /// <summary>Whether each is opened only when it is first needed.</summary>
    public bool AreLazy { get; private set; }

    /// <summary>Every shard, in order. Going through them opens them.</summary>
    public IEnumerable<PrefixIndex> All => _files.Select(file => file.Index);

    public IEnumerable<PrefixIndex> Opened => _files.Select(file => file.Opened).OfType<PrefixIndex>();

    public FileWeights[] Weights => [.. _files.Select(file => AreLazy ? new LazyWeights(file) : file.Index.OwnWeights)];

    public FileValues[] Values => [.. _files.Select(file => AreLazy ? new LazyValues(file) : file.Index.OwnValues)];

    /// <summary>Which of weights and values a file has. A manifest says so with empty sections of the same types.</summary>
    public static SectionType[] PayloadsOf(IndexFile file) => Array.FindAll([SectionType.Weights, SectionType.Values], file.Has);

    /// <summary>
    /// Opens every local shard, so that a missing or replaced one shows at once. So it does with remote ones that have weights or
    /// values which the manifest does not pin. If one fails, those before it are still to be closed.
    /// </summary>
    public (Engine Engine, KeyStore? Keys) Open(IndexFile manifest, IKeyStore? keys, PageCache cache)
    {
        ShardEntry[] entries = ShardManifest.Read(manifest);
        AreLazy = manifest.Origin is not null && (PayloadsOf(manifest) is [] || manifest.Has(SectionType.ShardPins));
        long start = 0;
        Shard[] shards = Array.ConvertAll(entries, entry =>
        {
            var ranks = new RankRange(start, start += entry.KeyCount);
            var file = new ShardFile(manifest, entry, keys is null ? null : new ShardOfCallerKeys(keys, ranks), cache);
            _files.Add(file);
            var shard = new Shard(ranks, entry, () => (file.Index.Engine, file.Index.Keys));
            _ = AreLazy ? default : (shard.Engine, shard.Keys);
            return shard;
        });
        bool listsThroughReader = AreLazy || Array.Exists(shards, shard => shard.Keys.ListsThroughReader);
        return (new ShardedEngine(shards, manifest.Header.KeyCount, areRemote: manifest.Origin is not null), new ShardedKeyStore(shards, listsThroughReader));
    }

    public void Interrupt() => _files.ForEach(file => file.Interrupt());

    public void Close() => _files.ForEach(file => file.Close());

    private sealed class ShardOfCallerKeys(IKeyStore keys, RankRange ranks) : IKeyStore
    {
        public long Count => ranks.Count;

        public ReadOnlySpan<byte> Read(long rank, Span<byte> scratch) => keys.Read(ranks.Start + rank, scratch);
    }

    /// <summary>The manifest has the total, so a sum opens only the shards that its ends lie inside.</summary>
    private sealed class LazyWeights(ShardFile file) : FileWeights
    {
        public override long Count => file.Entry.KeyCount;

        public override long this[long rank] => file.Index.OwnWeights[rank];

        public override long TotalBefore(long rank) => rank == 0 ? 0 : rank == Count ? file.Entry.Pin!.TotalWeight : file.Index.OwnWeights.TotalBefore(rank);

        public override void Nominate(RankRange ranks, long firstRank, Shortlist best, CancellationToken cancellationToken) =>
            file.Index.OwnWeights.Nominate(ranks, firstRank, best, cancellationToken);
    }

    private sealed class LazyValues(ShardFile file) : FileValues(file.Entry.KeyCount)
    {
        public override bool LieInPlace => file.Index.OwnValues.LieInPlace;

        public override ReadOnlySpan<byte> Read(long rank, Span<byte> scratch) => file.Index.OwnValues.Read(rank, scratch);
    }
}
