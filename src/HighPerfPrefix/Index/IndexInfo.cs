using System.IO.Hashing;
using System.Runtime.InteropServices;
using HighPerfPrefix.Catalogs;
using HighPerfPrefix.Engines.Paged;
using HighPerfPrefix.Format;
using HighPerfPrefix.Stores;
using HighPerfPrefix.Stores.Packed;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

/// <summary>What an index holds and how large it is.</summary>
/// <example>
/// <code>
/// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
/// Console.WriteLine(index.Info.Engine);     // Blocked
/// Console.WriteLine(index.Info.HasWeights); // False
/// </code>
/// </example>
public sealed class IndexInfo
{
    /// <summary>A sharded index takes its engine and storage from its first shard, and adds up all shards' sizes.</summary>
    internal IndexInfo(IndexFile file, List<IndexInfo> shards, (long KeyCount, UInt128 KeySetId, long Count)? changed = null)
    {
        bool isSharded = file.Has(SectionType.ShardManifest);
        FormatVersion = (int)file.Header.Version;
        EngineEntry? engine = isSharded ? null : EngineCatalog.Of(file);
        Engine = engine?.Kind ?? shards.FirstOrDefault()?.Engine ?? default;
        IsCompact = engine?.IsCompact ?? shards is [{ IsCompact: true }, ..];
        HasBothEnds = engine?.HasBothEnds(file) ?? (shards is not [] && shards.TrueForAll(shard => shard.HasBothEnds));
        PageSize = file.Has(SectionType.PagedRoot) ? PageTree.PageSizeOf(new LayoutReader(file[SectionType.PagedRoot])) : shards.FirstOrDefault()?.PageSize;
        KeyStorage = engine is { HoldsKeys: true } ? KeyStorage.Compressed
            : shards.FirstOrDefault()?.KeyStorage
            ?? KeyStoreCatalog.Of(file)?.Kind
            ?? (isSharded || file.Has(SectionType.BitKeys) ? KeyStorage.Embedded : KeyStorage.None);
        Folding = KeyFolder.Read(file);
        HasWeights = file.Has(SectionType.Weights);
        HasValues = file.Has(SectionType.Values);
        ShardCount = shards.Count;
        KeyCount = changed?.KeyCount ?? file.Header.KeyCount;
        KeySetId = KeySetHasher.ToText(changed?.KeySetId ?? file.Header.KeySetId);
        ChangeCount = changed?.Count ?? 0;
        Checksum = XxHash3.HashToUInt64(MemoryMarshal.AsBytes([file.Checksum, .. shards.Select(shard => shard.Checksum)]));
        FileBytes = file.WholeLength + shards.Sum(shard => shard.FileBytes);
        KeyBytes = file.Sections.Where(section => section.Type.HoldsKeys()).Sum(section => section.Length) + shards.Sum(shard => shard.KeyBytes);
        IndexBytes = file.Sections.Where(section => section.Type.HoldsEngine()).Sum(section => section.Length) + shards.Sum(shard => shard.IndexBytes);
        Parts =
        [
            .. file.Sections.Where(section => !isSharded || section.Length > 0).Select(section => new IndexPart(section.Type.DisplayName(), section.Length)),
            .. shards.SelectMany(shard => shard.Parts).GroupBy(part => part.Name, (name, parts) => new IndexPart(name, parts.Sum(part => part.Bytes))),
            .. file.Commits is null ? [] : (IndexPart[])[new("changes", file.WholeLength - file.Length)],
        ];
        if (file.Has(SectionType.TrieMeasures) && changed is null)
        {
            TrieMeasures measures = file[SectionType.TrieMeasures].Read<TrieMeasures>(0);
            IndexFormatException.ThrowIf((measures.TrieBits | measures.HollowTrieBits) < 0);
            (TrieBits, HollowTrieBits) = (measures.TrieBits, measures.HollowTrieBits);
        }
    }

    /// <summary>The version of the file format: 2 if the file has taken changes since its last checkpoint, and otherwise 1.</summary>
    public int FormatVersion { get; }

    /// <summary>The engine.</summary>
    public IndexEngine Engine { get; }

    /// <summary>Whether it was built with <see cref="BuildOptions.Compact"/>.</summary>
    public bool IsCompact { get; }

    /// <summary>Whether it was built with <see cref="BuildOptions.BothEnds"/>, and so was every shard.</summary>
    public bool HasBothEnds { get; }

    /// <summary>The <see cref="BuildOptions.PageSize"/> of a paged index, and null for any other.</summary>
    public int? PageSize { get; }

    /// <summary>Where the index was built to keep its keys. Those that an engine holds itself count as compressed.</summary>
    public KeyStorage KeyStorage { get; }

    /// <summary>The differences in text that the index ignores.</summary>
    public TextFolding Folding { get; }

    /// <summary>Whether keys have weights.</summary>
    public bool HasWeights { get; }

    /// <summary>Whether keys have values.</summary>
    public bool HasValues { get; }

    /// <summary>The number of files that a sharded index joins, or 0.</summary>
    public int ShardCount { get; }

    /// <summary>The number of keys.</summary>
    public long KeyCount { get; }

    /// <summary>The changes that have been committed since the file was built, or since its last checkpoint.</summary>
    public long ChangeCount { get; }

    /// <summary>
    /// A 128-bit digest of the keys in Base64Url. Indexes of the same keys have the same one, whatever their engine and
    /// storage. That of a sharded index depends on its shards too.
    /// </summary>
    public string KeySetId { get; }

    /// <summary>The size of all that a weak query needs. It includes any labels, and in the paper's engines the trie that ranks any string.</summary>
    public long IndexBytes { get; }

    /// <summary>The size of the stored keys, with their offsets. It is 0 for an engine that holds them itself.</summary>
    public long KeyBytes { get; }

    /// <summary>The size of the whole file, with all shards.</summary>
    public long FileBytes { get; }

    /// <summary>
    /// The paper's T(S), the bits in the keys' compacted binary trie, or null if the file does not record it or has changes. To be
    /// prefix-free, a key is read as a 1 before each byte's eight bits and a 0 at its end.
    /// </summary>
    public long? TrieBits { get; }

    /// <summary>The paper's HT(S): that trie with no leaves and only the lengths of its paths. Null where <see cref="TrieBits"/> is.</summary>
    public long? HollowTrieBits { get; }

    /// <summary>The file's sections in order, and then any changes.</summary>
    public IReadOnlyList<IndexPart> Parts { get; }

    /// <summary>It depends on every byte of the file and its shards, since a header's checksum covers those of the sections.</summary>
    internal ulong Checksum { get; }
}

/// <summary>One section of an index.</summary>
/// <example>
/// <code>
/// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
/// foreach (IndexPart part in index.Info.Parts)
/// {
///     Console.WriteLine($"{part.Name}: {part.Bytes} bytes");
/// }
/// </code>
/// </example>
public sealed class IndexPart
{
    internal IndexPart(string name, long bytes) => (Name, Bytes) = (name, bytes);

    /// <summary>Its name, such as <c>heavy-trie</c>.</summary>
    public string Name { get; }

    /// <summary>Its size.</summary>
    public long Bytes { get; }
}
