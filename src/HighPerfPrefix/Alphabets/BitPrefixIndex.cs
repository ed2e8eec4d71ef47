using HighPerfPrefix.Alphabets;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Catalogs;
using HighPerfPrefix.Engines.Paper;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions.Monotone;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Payloads;
using HighPerfPrefix.Queries;

namespace HighPerfPrefix;

/// <summary>
/// A static set of bit strings, such as network prefixes, that answers which ones start with a prefix. Neither keys nor
/// prefixes need be whole bytes. A string is the first bits of a buffer, the highest of each byte first; the bits after
/// them are ignored.
/// </summary>
/// <remarks>
/// <para>
/// This is the setting of "Fast Prefix Search in Little Space". Space and time are those of its
/// <see cref="ExitNodeMap"/> and its <see cref="RangeLocator"/>.
/// </para>
/// <para>
/// Keys are ranked from 0 in lexicographic order, and one may be a prefix of another. Queries are safe from many
/// threads, and only <see cref="Search"/> allocates. Every query but <see cref="LocateWeak"/> reads keys, and throws
/// <see cref="InvalidOperationException"/> on an index that has none.
/// </para>
/// </remarks>
/// <example>
/// <code>
/// // The keys are 001, 0011 and 10.
/// using BitPrefixIndex index = BitPrefixIndex.Build([([0b0010_0000], 3), ([0b0011_0000], 4), ([0b1000_0000], 2)]);
/// Console.WriteLine(index.Count([0b0000_0000], length: 2)); // 2
/// </code>
/// </example>
public sealed class BitPrefixIndex : StoredStructure
{
    private static readonly BuildOptions DefaultOptions = new() { Engine = IndexEngine.ConstantTime };

    private readonly PaperEngine _engine;
    private readonly Region _keyBytes;
    private readonly EliasFanoSequence? _keyEnds;
    private readonly PackedValues? _values;

    private BitPrefixIndex(IndexFile file)
        : base(file)
    {
        // A file that is no index at all must not pass for one of bytes.
        _ = EngineCatalog.Of(file);
        AlphabetSection.Require(file, Alphabet.Bits);
        IndexFormatException.ThrowIf(KeyStoreCatalog.Of(file) is not null || file.Has(SectionType.ShardManifest));
        KeyCount = file.Header.KeyCount;
        _engine = new PaperEngine(file);
        _engine.ExposeParts(this);
        _values = file.Has(SectionType.Values) ? new PackedValues(file, KeyCount) : null;
        if (file.Has(SectionType.BitKeys))
        {
            var layout = new LayoutReader(file[SectionType.BitKeys]);
            _keyBytes = layout.ReadArray();
            _keyEnds = new EliasFanoSequence(layout);
            IndexFormatException.ThrowIf(_keyEnds.Count != KeyCount + 1);
        }
    }

    /// <summary>The number of keys.</summary>
    public long KeyCount { get; }

    /// <inheritdoc cref="PrefixIndex.Info"/>
    public IndexInfo Info
    {
        get
        {
            using ReadScope scope = BeginRead();
            return new(OpenFile, shards: []);
        }
    }

    /// <summary>The first half of the weak search. It belongs to the index, and ends with it.</summary>
    public ExitNodeMap Trie => _engine.ExitNodes;

    /// <summary>The second half of the weak search. It belongs to the index, and ends with it.</summary>
    public RangeLocator Locator => _engine.Locator;

    /// <summary>Builds an index in memory from keys in any order, and drops duplicates.</summary>
    /// <param name="keys">Each key's buffer, which is copied, and its length in bits.</param>
    /// <param name="options">They must name <see cref="IndexEngine.ZFast"/> or <see cref="IndexEngine.ConstantTime"/>, which is the default here.</param>
    /// <param name="cancellationToken">Stops the build.</param>
    public static BitPrefixIndex Build(
        IEnumerable<(byte[] Bits, int Length)> keys, BuildOptions? options = null, CancellationToken cancellationToken = default) =>
        options is { Values: not ValueMode.None }
            ? throw new ArgumentException("These keys have no values; leave Values unset, or call BuildWithValues.", nameof(options))
            : Open(BitPrefixIndexBuilder.Write(keys?.Select(key => (key.Bits, key.Length, (byte[])[]))!, options ?? DefaultOptions, cancellationToken));

    /// <summary>The same, with a value for each key, such as the next hop of a network.</summary>
    /// <param name="entries">Each key's buffer, its length in bits, and its value.</param>
    /// <param name="options">As for <see cref="Build"/>. Two values for one key are an error, unless <see cref="BuildOptions.Values"/> picks one.</param>
    /// <param name="cancellationToken">Stops the build.</param>
    /// <exception cref="ValueConflictException">A key has two values.</exception>
    public static BitPrefixIndex BuildWithValues(
        IEnumerable<(byte[] Bits, int Length, byte[] Value)> entries, BuildOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= DefaultOptions;
        return Open(
            BitPrefixIndexBuilder.Write(entries, options.Values == ValueMode.None ? options with { Values = ValueMode.Unique } : options, cancellationToken));
    }

    /// <summary>Maps an index file, in time that does not depend on its size.</summary>
    /// <exception cref="IndexFormatException">The file is not a readable index of bit strings.</exception>
    public static BitPrefixIndex Open(string path, OpenOptions options = default) => Open(IndexFile.Open(path, options));

    /// <summary>Reads an index in place from a buffer, which stays pinned and must not change until the index is disposed.</summary>
    /// <exception cref="IndexFormatException">The content is not a readable index of bit strings.</exception>
    public static BitPrefixIndex Open(ReadOnlyMemory<byte> content) => Open(IndexFile.Open(content));

    /// <inheritdoc cref="PrefixIndex.LocateWeak(ReadOnlySpan{byte})"/>
    public RankRange LocateWeak(ReadOnlySpan<byte> prefix, int length)
    {
        using ReadScope scope = BeginRead();
        return WeakRanksOf(prefix, length);
    }

    /// <inheritdoc cref="PrefixIndex.Locate(ReadOnlySpan{byte})"/>
    public RankRange Locate(ReadOnlySpan<byte> prefix, int length)
    {
        using ReadScope scope = BeginRead();
        RequireKeys();
        RankRange weak = WeakRanksOf(prefix, length);
        return !weak.IsEmpty && KeyAt(weak.Start).StartsWith(new BitString(prefix, length)) ? weak : default;
    }

    /// <inheritdoc cref="PrefixIndex.Count(ReadOnlySpan{byte})"/>
    public long Count(ReadOnlySpan<byte> prefix, int length) => Locate(prefix, length).Count;

    /// <inheritdoc cref="PrefixIndex.Contains(ReadOnlySpan{byte})"/>
    public bool Contains(ReadOnlySpan<byte> key, int length)
    {
        using ReadScope scope = BeginRead();
        RequireKeys();
        RankRange weak = WeakRanksOf(key, length);
        return !weak.IsEmpty && KeyAt(weak.Start).CompareTo(new BitString(key, length)) == 0;
    }

    /// <summary>The key with a rank, with zeros after its last bit. It is not copied, and is valid while the index is open.</summary>
    /// <remarks>
    /// Disposal does not wait for the span: reading it after that, on any thread, can end the process.
    /// <see cref="Search"/> copies keys safely.
    /// </remarks>
    public ReadOnlySpan<byte> GetKey(long rank, out int length)
    {
        using ReadScope scope = BeginRead();
        return KeyWith(rank, out length);
    }

    /// <summary>Copies of the keys that start with the prefix, in order. Each is read when it is reached.</summary>
    public IEnumerable<(byte[] Bits, int Length)> Search(ReadOnlySpan<byte> prefix, int length, SearchOptions options = default) =>
        options.Ranks(Locate(prefix, length)).Select(CopyOfKey);

    /// <summary>
    /// The longest key that a string starts with, as a router finds the network of an address, or null if there is none. Its length
    /// is in bits. It reads one key for each place where the string passes a smaller key, and one more.
    /// </summary>
    /// <example>
    /// <code>
    /// // The networks 10.0.0.0/8 and 10.1.0.0/16.
    /// using BitPrefixIndex routes = BitPrefixIndex.Build([([10], 8), ([10, 1], 16)]);
    /// Console.WriteLine(routes.LongestPrefixOf([10, 1, 2, 3], length: 32)?.Length); // 16
    /// </code>
    /// </example>
    public KeyMatch? LongestPrefixOf(ReadOnlySpan<byte> text, int length)
    {
        using ReadScope scope = BeginRead();
        RequireKeys();
        return BitPrefixMatcher.Longest(_engine, new StoredKeys(this), BitString.OfSymbols(text, length, symbolShift: 0));
    }

    /// <inheritdoc cref="PrefixIndex.GetValue" path="/*[not(self::exception)]"/>
    /// <exception cref="InvalidOperationException">The index was not built by <see cref="BuildWithValues"/>.</exception>
    public ReadOnlySpan<byte> GetValue(long rank)
    {
        using ReadScope scope = BeginRead();
        Require.Below(rank, KeyCount);
        return (_values ?? throw new NotOfferedException("This index was built without values; build it again with BuildWithValues."))[rank];
    }

    /// <summary>Whether any key lies between two strings, both included. It reads at most two keys.</summary>
    public bool AnyInRange(ReadOnlySpan<byte> from, int fromLength, ReadOnlySpan<byte> to, int toLength) =>
        !Scan(BitString.OfSymbols(from, fromLength, symbolShift: 0), BitString.OfSymbols(to, toLength, symbolShift: 0), limit: 1).IsEmpty;

    /// <summary>The ranks of the keys between two strings, both included, or [0, 0). It reads each of those keys, and at most two more.</summary>
    public RankRange ScanRange(ReadOnlySpan<byte> from, int fromLength, ReadOnlySpan<byte> to, int toLength) =>
        Scan(BitString.OfSymbols(from, fromLength, symbolShift: 0), BitString.OfSymbols(to, toLength, symbolShift: 0), limit: long.MaxValue);

    private static BitPrefixIndex Open(IndexFile file) => file.ReadAs(file => new BitPrefixIndex(file));

    private RankRange WeakRanksOf(ReadOnlySpan<byte> prefix, int length) => _engine.LocateWeak(BitString.OfSymbols(prefix, length, symbolShift: 0));

    private ReadOnlySpan<byte> KeyWith(long rank, out int length)
    {
        RequireKeys();
        Require.Below(rank, KeyCount);
        BitString key = KeyAt(rank);
        length = (int)key.Length;
        return key.Buffer;
    }

    private (byte[] Bits, int Length) CopyOfKey(long rank)
    {
        using ReadScope scope = BeginRead();
        return (KeyWith(rank, out int length).ToArray(), length);
    }

    private RankRange Scan(BitString from, BitString to, long limit)
    {
        using ReadScope scope = BeginRead();
        RequireKeys();
        return RangeScan.Between(_engine, new StoredKeys(this), from, to, limit);
    }

    private void RequireKeys()
    {
        if (_keyEnds is null)
        {
            throw new MissingKeysException("This index was built without its keys, so it answers weak queries only; build it with the keys embedded.");
        }
    }

    private BitString KeyAt(long rank)
    {
        (ulong previousEnd, ulong end) = _keyEnds!.PairAt(rank);
        BitString key = StringList.Between(_keyBytes, (long)previousEnd, (long)end);
        IndexFormatException.ThrowIf(key.Length > int.MaxValue);
        return key;
    }

    private readonly struct StoredKeys(BitPrefixIndex index) : RangeScan.IKeys
    {
        public BitString Read(long rank) => index.KeyAt(rank);
    }
}
