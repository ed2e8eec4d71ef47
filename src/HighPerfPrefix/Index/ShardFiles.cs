using HighPerfPrefix.Engines;
using HighPerfPrefix.Engines.Paged;
using HighPerfPrefix.Engines.Sharded;
using HighPerfPrefix.Format;
using HighPerfPrefix.Stores;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

/// <summary>The index files that a manifest names, held open. An index that is not sharded has none.</summary>
internal sealed class ShardFiles
{
    public List<PrefixIndex> Indexes { get; } = [];

    /// <summary>Which of weights and values a file has. A manifest says so with empty sections of the same types.</summary>
    public static SectionType[] PayloadsOf(IndexFile file) => Array.FindAll([SectionType.Weights, SectionType.Values], file.Has);

    /// <summary>Opens every shard, so that a missing or replaced one shows at once. If one fails, those before it are still to be closed.</summary>
    public (Engine Engine, KeyStore? Keys) Open(IndexFile manifest, IKeyStore? keys, PageCache cache)
    {
        long start = 0;
        Shard[] shards =
            Array.ConvertAll(ShardManifest.Read(manifest), entry => Open(manifest, entry, new RankRange(start, start += entry.KeyCount), keys, cache));
        return (new ShardedEngine(shards, manifest.Header.KeyCount), new ShardedKeyStore(shards));
    }

    private static bool IsShard(IndexFile file, IndexFile manifest, ShardEntry entry) =>
        !file.Has(SectionType.ShardManifest) && PayloadsOf(file).SequenceEqual(PayloadsOf(manifest))
        && (file.Header.KeyCount, file.Header.KeySetId, KeyFolder.Read(file)) == (entry.KeyCount, entry.KeySetId, KeyFolder.Read(manifest));

    private Shard Open(IndexFile manifest, ShardEntry entry, RankRange ranks, IKeyStore? keys, PageCache cache)
    {
        string path = manifest.PathOfCompanion(entry.Path, "shard");
        PrefixIndex shard = IndexFile.Open(path, manifest.Options).ReadAs(file => IsShard(file, manifest, entry)
            ? PrefixIndex.Open(file, keys is null ? null : new ShardOfCallerKeys(keys, ranks), cache: cache)
            : throw new IndexFormatException(
                FormatProblem.Damaged, $"{path} is not the shard that {manifest.Source} was made from; restore it, or join the shards again."));
        Indexes.Add(shard);
        return shard.HasKeys
            ? new Shard(ranks, entry.FirstKey, entry.LastKey, shard.Engine, shard.Keys)
            : throw new IndexFormatException(FormatProblem.Damaged, $"{path}, a shard of {manifest.Source}, holds no keys; build it again with them.");
    }

    private sealed class ShardOfCallerKeys(IKeyStore keys, RankRange ranks) : IKeyStore
    {
        public long Count => ranks.Count;

        public ReadOnlySpan<byte> Read(long rank, Span<byte> scratch) => keys.Read(ranks.Start + rank, scratch);
    }
}
