using HighPerfPrefix.Engines.Sharded;
using HighPerfPrefix.Files;
using HighPerfPrefix.Format;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

/// <summary>Writes a manifest: a small file that makes ordinary index files over disjoint key ranges one index.</summary>
internal sealed class ShardJoiner
{
    private readonly string _manifest;
    private readonly List<ShardEntry> _entries = [];
    private TextFolding? _folding;
    private Repertoire? _repertoire;
    private SectionType[]? _payloads;
    private long _totalWeight;

    private ShardJoiner(string path) => _manifest = FilePaths.Resolve(path);

    public static IndexFile Join(string path, IEnumerable<string> shards, CancellationToken cancellationToken)
    {
        var joiner = new ShardJoiner(path);
        foreach (string shard in shards)
        {
            Checkpoint.Pass(cancellationToken);
            joiner.Add(shard);
        }

        return joiner.Commit(path);
    }

    private void Add(string path)
    {
        using var shard = PrefixIndex.Open(path);
        if (ProblemWith(shard) is string problem)
        {
            throw new ArgumentException($"{path} cannot be a shard, because {problem}.");
        }

        _totalWeight += shard.TotalWeight;
        if (_totalWeight < 0)
        {
            throw new WeightOverflowException($"The shard {path}");
        }

        if (shard.KeyCount > 0)
        {
            (byte[] first, byte[] last) = (shard.GetKey(0).ToArray(), shard.GetKey(shard.KeyCount - 1).ToArray());
            _entries.Add(new ShardEntry(FilePaths.Relative(_manifest, path), shard.KeyCount, shard.File.Header.KeySetId, first, last)
            {
                Pin = _payloads is [] ? null : new ShardPin(shard.File.Header.Checksum, shard.TotalWeight),
            });
        }
    }

    /// <summary>The first shard sets the folding and the payloads that the others must have.</summary>
    private string? ProblemWith(PrefixIndex shard) =>
        shard.File.IsAt(_manifest) ? "the manifest would replace it; name another manifest"
        : shard.File.Has(SectionType.ShardManifest) ? "it is a manifest itself; name its shards"
        : shard.File.Commits is not null ? "it has changes; run a checkpoint on it first"
        : shard.KeepsKeysAt(_manifest) ? "the manifest would replace its text file; name another manifest"
        : !shard.HasKeys ? "it holds no keys; build it with them"
        : (_folding ??= shard.Folding) != shard.Folding ? "it folds text in another way than the shards before it; build all with the same options"
        : Repertoire.Read(shard.File) is Repertoire own && !(_repertoire ??= own).HasSameMembers(own)
            ? $"it folds by Unicode {own.UnicodeVersion} and the shards before it by {_repertoire.UnicodeVersion}; build all with the same ICU"
        : !(_payloads ??= ShardFiles.PayloadsOf(shard.File)).SequenceEqual(ShardFiles.PayloadsOf(shard.File))
            ? "it differs from the shards before it in having weights or values; build all with the same options"
        : shard.KeyCount > 0 && _entries.Count == ShardManifest.MaxShards ? $"an index has at most {ShardManifest.MaxShards}; make them larger"
        : null;

    private IndexFile Commit(string path)
    {
        _entries.Sort((left, right) => left.FirstKey.AsSpan().SequenceCompareTo(right.FirstKey));
        foreach ((ShardEntry before, ShardEntry after) in _entries.Zip(_entries.Skip(1)))
        {
            if (before.LastKey.AsSpan().SequenceCompareTo(after.FirstKey) >= 0)
            {
                throw new ArgumentException(
                    $"The shards overlap: {before.Path} ends at \"{KeyOrderException.Show(before.LastKey)}\" "
                    + $"and {after.Path} starts at \"{KeyOrderException.Show(after.FirstKey)}\"; split the keys by their byte order.");
            }
        }

        using var file = new IndexFileWriter(path);
        KeyFolder.For(_folding ?? TextFolding.None, _repertoire)?.Write(file);
        Array.ForEach(_payloads ?? [], type => file.EndSection(type));
        return ShardManifest.Commit(file, _entries);
    }
}
