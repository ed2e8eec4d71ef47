using HighPerfPrefix.Bits;
using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions;
using HighPerfPrefix.Functions.Monotone;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

/// <summary>The two forms of monotone hashing. ℓ is the average length of a key.</summary>
public enum MonotoneHashKind
{
    /// <summary>By longest common prefixes: O(log ℓ) bits per key, and two rounds of cache misses.</summary>
    ConstantTime,

    /// <summary>By a z-fast distributor: O(log log ℓ) bits per key, and a number of probes logarithmic in the key's length.</summary>
    ZFast,
}

/// <summary>
/// A monotone minimal perfect hash: it takes each key of a set to its rank in unsigned byte order. It does not store
/// the keys, and any other key gets an arbitrary rank.
/// </summary>
/// <remarks>
/// The sorted keys are cut into buckets, and a query finds a key's bucket and then its place there. For keys of average
/// length ℓ, that takes O(log ℓ) or O(log log ℓ) bits per key, by the <see cref="MonotoneHashKind"/>. See Theorem 2 of
/// "Fast Prefix Search in Little Space".
/// </remarks>
/// <example>
/// <code>
/// using MonotoneHash hash = MonotoneHash.Build(["july", "june", "march", "may"]);
/// Console.WriteLine(hash.Rank("march")); // 2
/// </code>
/// </example>
public sealed class MonotoneHash : KeyedStructure
{
    private static readonly KeyedFactory<MonotoneHash> Factory = new(SectionType.MonotoneHash, (layout, hasher) => new(layout, hasher));

    private readonly MonotoneRanks _ranks;

    private MonotoneHash(LayoutReader layout, PrefixHasher hasher)
        : base(hasher) => _ranks = MonotoneRanks.Read(layout);

    /// <summary>The number of keys.</summary>
    public long KeyCount => _ranks.Count;

    /// <summary>Builds the hash in memory, from distinct keys in unsigned byte order. One may be a prefix of another.</summary>
    /// <exception cref="ArgumentException">A key is not above the one before it.</exception>
    public static MonotoneHash Build(
        KeyBatch keys,
        MonotoneHashKind kind = MonotoneHashKind.ConstantTime,
        int? maxThreads = null,
        CancellationToken cancellationToken = default)
    {
        var context = BuildContext.Silent(maxThreads, cancellationToken);
        using var strings = StringList.CopyOf(keys);
        using var layout = new LayoutWriter();
        Seeds.TryUntil(hasher =>
        {
            layout.Clear();
            layout.WriteWord(hasher.Seed);
            return MonotoneRanks.TryWrite(layout, strings, kind, hasher, context);
        });
        return Factory.Open(layout);
    }

    /// <inheritdoc cref="Build(KeyBatch, MonotoneHashKind, int?, CancellationToken)"/>
    public static MonotoneHash Build(
        IEnumerable<string> keys,
        MonotoneHashKind kind = MonotoneHashKind.ConstantTime,
        int? maxThreads = null,
        CancellationToken cancellationToken = default)
    {
        using var text = new TextKeys(keys);
        return Build(text.Batch, kind, maxThreads, cancellationToken);
    }

    /// <summary>Maps a saved hash, in time independent of its size.</summary>
    /// <exception cref="IndexFormatException">The file holds no readable monotone hash.</exception>
    public static MonotoneHash Open(string path, OpenOptions options = default) => Factory.Open(path, options);

    /// <summary>Reads a saved hash in place. The memory stays pinned, and must not change, until disposal.</summary>
    /// <exception cref="IndexFormatException">The memory holds no readable monotone hash.</exception>
    public static MonotoneHash Open(ReadOnlyMemory<byte> content) => Factory.Open(content);

    /// <summary>The rank of a key. Any other string gets some rank, or 0 if there is no key.</summary>
    public long Rank(ReadOnlySpan<byte> key)
    {
        using ReadScope scope = BeginRead();
        var text = HashedString.Prepare(Hasher, new BitString(key), out _);
        ulong hash = text.HashOf(text.Text);
        _ranks.Prefetch(hash);
        return _ranks.RankOf(text, text.Text, hash);
    }

    /// <inheritdoc cref="Rank(ReadOnlySpan{byte})"/>
    public long Rank(ReadOnlySpan<char> key)
    {
        using var text = new Utf8Text(key, stackalloc byte[Utf8Text.StackBytes]);
        return Rank(text.Bytes);
    }
}
