using System.Diagnostics.CodeAnalysis;
using HighPerfPrefix.Engines;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Queries;
using HighPerfPrefix.Stores;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

/// <summary>
/// An unchanging set of byte strings that answers which keys start with a prefix, and how many. Keys are ranked from 0 in
/// unsigned byte order, so those with one prefix form a range of ranks. The index finds that range from the shape of
/// the keys' trie, without the keys, and then reads one key to check it.
/// </summary>
/// <remarks>
/// <para>
/// The idea is the weak prefix search of "Fast Prefix Search in Little Space, with Applications" (Belazzougui, Boldi,
/// Pagh and Vigna). The default engine is this library's own design, and <see cref="IndexEngine"/> offers the paper's
/// too. It takes about a dozen bits per key, besides the keys.
/// </para>
/// <para>
/// Queries take no lock and are safe from many threads. Counts and look-ups allocate nothing, unless their keys are
/// remote, and a listing allocates one buffer if its keys must be decoded or fetched.
/// </para>
/// <para>
/// Text means UTF-8, whose order differs from .NET's ordinal order above U+FFFF. Text with a lone surrogate throws
/// <see cref="ArgumentException"/>. Every query but <c>LocateWeak</c> reads keys, and throws
/// <see cref="InvalidOperationException"/> on an index that has none.
/// </para>
/// </remarks>
/// <example>
/// <code>
/// using PrefixIndex index = PrefixIndex.Build(["march", "may", "june", "july"]);
/// Console.WriteLine(index.Count("ju"));     // 2
/// Console.WriteLine(index.Locate("ma"));    // [2, 4)
/// Console.WriteLine(index.GetString(2));    // march
/// Console.WriteLine(index.Contains("jun")); // False
/// </code>
/// </example>
public sealed partial class PrefixIndex : StoredStructure
{
    private readonly Engine _engine;
    private readonly KeyStore? _keys;
    private readonly KeyFolder? _folder;
    private readonly ReversedKeys[] _reversed;
    private readonly AsyncSearch _async;
    private readonly ShardFiles _shards = new();
    private readonly (ExitNodeMap Trie, RangeLocator Locator)? _parts;

    /// <summary>The number of keys.</summary>
    public long KeyCount { get; }

    internal Engine Engine => _engine;

    internal bool HasKeys => _keys is not null;

    internal KeyStore Keys
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if (_keys is null)
            {
                ThrowNoKeys();
            }

            return _keys;
        }
    }

    /// <summary>
    /// The ranks of the keys that start with the prefix, given that there is one, without reading a key.
    /// For any other string it returns an arbitrary range within the keys.
    /// </summary>
    public RankRange LocateWeak(ReadOnlySpan<byte> prefix)
    {
        using ReadScope scope = BeginRead();
        return _folder is null ? LocateWeakAsIs(prefix) : LocateWeakFolded(prefix);
    }

    /// <summary>The ranks of the keys that start with the prefix, or [0, 0) if there is none. It reads at most one key.</summary>
    public RankRange Locate(ReadOnlySpan<byte> prefix)
    {
        using ReadScope scope = BeginRead();
        return LocateInScope(prefix);
    }

    /// <summary>The number of keys that start with the prefix. It reads at most one key.</summary>
    public long Count(ReadOnlySpan<byte> prefix)
    {
        using ReadScope scope = BeginRead();
        return _folder is null ? _engine.Count(prefix, Keys) : CountFolded(prefix);
    }

    /// <summary>Whether the string is a key. It reads one key.</summary>
    public bool Contains(ReadOnlySpan<byte> key)
    {
        using ReadScope scope = BeginRead();
        return _folder is null ? ContainsAsIs(key) : Folded(key, static (index, folded) => index.ContainsAsIs(folded));
    }

    /// <summary>The keys that start with the prefix, in order. It reads each one, or one key if there is none.</summary>
    public KeyCursor Search(scoped ReadOnlySpan<byte> prefix, SearchOptions options = default)
    {
        using ReadScope scope = BeginRead();
        return _folder is null ? SearchAsIs(prefix, options) : SearchFolded(prefix, options);
    }

    /// <summary>The key with a rank. A plain key is not copied, and is valid while the index is open.</summary>
    /// <remarks>
    /// Disposal does not wait for the span: reading it after that, on any thread, can end the process.
    /// <see cref="GetString"/> and <see cref="GetKeyAsync"/> copy the key safely.
    /// </remarks>
    /// <param name="rank">At least 0 and below <see cref="KeyCount"/>.</param>
    /// <param name="scratch">Room for a key that must be decoded or fetched. One that does not fit gets a new array.</param>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
    /// Console.WriteLine(index.GetKey(3).SequenceEqual("may"u8)); // True
    /// </code>
    /// </example>
    public ReadOnlySpan<byte> GetKey(long rank, Span<byte> scratch = default)
    {
        using ReadScope scope = BeginRead();
        return KeyAt(rank, scratch);
    }

    /// <summary>The number of keys that are smaller than any string. It reads one key.</summary>
    public long Rank(ReadOnlySpan<byte> key)
    {
        using ReadScope scope = BeginRead();
        return Place(key).Rank;
    }

    /// <summary>The rank of the largest key below any string, or null if there is none. It reads one key.</summary>
    /// <param name="key">Any string.</param>
    /// <param name="inclusive">Whether the string itself counts, if it is a key.</param>
    public long? Predecessor(ReadOnlySpan<byte> key, bool inclusive = false)
    {
        using ReadScope scope = BeginRead();
        long below = inclusive ? Place(key).RankAfter : Place(key).Rank;
        return below > 0 ? below - 1 : null;
    }

    /// <summary>The rank of the smallest key above any string, or null if there is none. It reads one key.</summary>
    /// <param name="key">Any string.</param>
    /// <param name="inclusive">Whether the string itself counts, if it is a key.</param>
    public long? Successor(ReadOnlySpan<byte> key, bool inclusive = false)
    {
        using ReadScope scope = BeginRead();
        long rank = inclusive ? Place(key).Rank : Place(key).RankAfter;
        return rank < KeyCount ? rank : null;
    }

    /// <summary>The ranks of the keys between two strings, empty if they are the wrong way round. It reads two keys.</summary>
    public RankRange LocateRange(ReadOnlySpan<byte> from, ReadOnlySpan<byte> to, RangeEnds ends = RangeEnds.Closed)
    {
        using ReadScope scope = BeginRead();
        return Between(from, to, ends);
    }

    /// <summary>The number of keys between two strings. It reads two keys.</summary>
    public long CountRange(ReadOnlySpan<byte> from, ReadOnlySpan<byte> to, RangeEnds ends = RangeEnds.Closed) => LocateRange(from, to, ends).Count;

    /// <summary>Whether any key lies between two strings. It reads two keys.</summary>
    public bool AnyInRange(ReadOnlySpan<byte> from, ReadOnlySpan<byte> to, RangeEnds ends = RangeEnds.Closed) => !LocateRange(from, to, ends).IsEmpty;

    /// <summary>The keys between two strings, in order. It reads each one, and two more.</summary>
    public KeyCursor SearchRange(
        scoped ReadOnlySpan<byte> from, scoped ReadOnlySpan<byte> to, RangeEnds ends = RangeEnds.Closed, SearchOptions options = default)
    {
        using ReadScope scope = BeginRead();
        return new(this, options.Page(Between(from, to, ends)), options.Descending, requiredPrefix: default);
    }

    // The members below run in their caller's read scope, which may be that of a table or a token index.

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal RankRange LocateInScope(ReadOnlySpan<byte> prefix) => _folder is null ? LocateAsIs(prefix) : LocateFolded(prefix);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal RankRange LocateWeakAsIs(ReadOnlySpan<byte> prefix) => _engine.LocateWeak(prefix);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal RankRange LocateAsIs(ReadOnlySpan<byte> prefix) => _engine.Locate(prefix, Keys);

    internal bool ContainsAsIs(ReadOnlySpan<byte> key) => _engine.Find(key, Keys) is not null;

    internal ReadOnlySpan<byte> KeyAt(long rank, Span<byte> scratch) => KeysWith(rank).Read(rank, scratch);

    [DoesNotReturn]
    private static void ThrowNoKeys() => throw MissingKeysException.InIndex();

    private Placement Place(ReadOnlySpan<byte> text) =>
        _folder is null ? PlaceAsIs(text) : Folded(text, static (index, folded) => index.PlaceAsIs(folded));

    private RankRange Between(ReadOnlySpan<byte> from, ReadOnlySpan<byte> to, RangeEnds ends)
    {
        long start = (ends & RangeEnds.ExcludeFrom) == 0 ? Place(from).Rank : Place(from).RankAfter;
        long end = (ends & RangeEnds.ExcludeTo) == 0 ? Place(to).RankAfter : Place(to).Rank;
        return new RankRange(start, Math.Max(start, end));
    }

    private KeyStore KeysWith(long rank)
    {
        KeyStore keys = Keys;
        RequireRank(rank);
        return keys;
    }

    private long RequireRank(long rank)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rank);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(rank, KeyCount);
        return rank;
    }

    private KeyCursor SearchAsIs(scoped ReadOnlySpan<byte> prefix, SearchOptions options) =>
        new(this, options.Page(_engine.LocateWeak(prefix, Keys)), options.Descending, prefix);

    private Placement PlaceAsIs(ReadOnlySpan<byte> text) => _engine.Place(text, Keys);
}
