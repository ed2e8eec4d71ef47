using System.Numerics;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Queries;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

/// <summary>Builds and opens a <see cref="TokenIndex{TToken}"/>. The token type is <see cref="ushort"/> or <see cref="uint"/>.</summary>
/// <example>
/// <code>
/// using (TokenIndex&lt;ushort> built = TokenIndex.Build&lt;ushort>([[7, 300], [7, 41]]))
/// {
///     built.Save("tokens.hpx");
/// }
///
/// using TokenIndex&lt;ushort> index = TokenIndex.Open&lt;ushort>("tokens.hpx");
/// Console.WriteLine(index.Count([7])); // 2
/// </code>
/// </example>
public static class TokenIndex
{
    /// <summary>Builds an index in memory, with any engine, from sequences in any order. Duplicates are dropped.</summary>
    public static TokenIndex<TToken> Build<TToken>(IEnumerable<TToken[]> keys, BuildOptions? options = null, CancellationToken cancellationToken = default)
        where TToken : unmanaged, IUnsignedNumber<TToken>
    {
        return new TokenIndex<TToken>(
            PrefixIndex.Build(keys, Add, (options ?? new BuildOptions()) with { Alphabet = AlphabetOf<TToken>() }, cancellationToken));

        static void Add(PrefixIndexBuilder builder, TToken[] key)
        {
            using var tokens = new TokenBytes<TToken>(key, stackalloc byte[TokenBytes<TToken>.StackBytes]);
            builder.Add(tokens.Bytes);
        }
    }

    /// <summary>Maps an index file, in time that does not depend on its size.</summary>
    /// <exception cref="IndexFormatException">The file is not a readable index of such tokens.</exception>
    public static TokenIndex<TToken> Open<TToken>(string path, OpenOptions options = default)
        where TToken : unmanaged, IUnsignedNumber<TToken> =>
            new(PrefixIndex.Open(alphabet: AlphabetOf<TToken>(), file: IndexFile.Open(path, options), keys: null));

    /// <summary>Reads an index in place from a buffer, which stays pinned and must not change until the index is disposed.</summary>
    /// <exception cref="IndexFormatException">The content is not a readable index of such tokens.</exception>
    public static TokenIndex<TToken> Open<TToken>(ReadOnlyMemory<byte> content)
        where TToken : unmanaged, IUnsignedNumber<TToken> => new(PrefixIndex.Open(alphabet: AlphabetOf<TToken>(), file: IndexFile.Open(content), keys: null));

    /// <summary>Opens an index behind a URL or a reader of your own, as <see cref="PrefixIndex.OpenRemote"/> does.</summary>
    /// <exception cref="IndexFormatException">The file is not a readable index of such tokens.</exception>
    public static TokenIndex<TToken> OpenRemote<TToken>(RemoteFile file, OpenOptions options = default)
        where TToken : unmanaged, IUnsignedNumber<TToken>
    {
        ArgumentNullException.ThrowIfNull(file);
        return new(PrefixIndex.Open(alphabet: AlphabetOf<TToken>(), file: file.Open(options), keys: null));
    }

    private static Alphabet AlphabetOf<TToken>() =>
        typeof(TToken) == typeof(ushort) ? Alphabet.Tokens16
        : typeof(TToken) == typeof(uint) ? Alphabet.Tokens32
        : throw new NotSupportedException($"A token is a ushort or a uint, not a {typeof(TToken).Name}; for bytes, use PrefixIndex.");
}

/// <summary>
/// A static set of token sequences, such as n-grams of word numbers, that answers which ones start with a prefix. It is
/// a <see cref="PrefixIndex"/> whose symbols are 16-bit or 32-bit integers.
/// </summary>
/// <typeparam name="TToken"><see cref="ushort"/> or <see cref="uint"/>.</typeparam>
/// <remarks>
/// Keys are ranked from 0, token by token, and one may be a prefix of another. They are stored as big-endian bytes,
/// which sort in the same order. Queries are safe from many threads, and only those that return keys allocate.
/// </remarks>
/// <example>
/// <code>
/// using TokenIndex&lt;uint> index = TokenIndex.Build&lt;uint>([[7, 300, 2], [7, 300, 9], [7, 41]]);
/// Console.WriteLine(index.Count([7, 300]));             // 2
/// Console.WriteLine(string.Join(' ', index.GetKey(0))); // 7 41
/// </code>
/// </example>
public sealed class TokenIndex<TToken> : StoredStructure
    where TToken : unmanaged, IUnsignedNumber<TToken>
{
    private const int StackBytes = TokenBytes<TToken>.StackBytes;

    // The same keys as big-endian bytes. This index owns their file.
    private readonly PrefixIndex _bytes;

    internal TokenIndex(PrefixIndex bytes)
        : base(bytes.File) => _bytes = bytes;

    /// <summary>The number of keys.</summary>
    public long KeyCount => _bytes.KeyCount;

    /// <inheritdoc cref="PrefixIndex.Info"/>
    public IndexInfo Info
    {
        get
        {
            using ReadScope scope = BeginRead();
            return _bytes.Describe();
        }
    }

    private TokenFollower Follower => new(new TrieWalker(this, _bytes.Engine, _bytes.Keys, Progress: null, default), Unsafe.SizeOf<TToken>());

    /// <inheritdoc cref="PrefixIndex.LocateWeak(ReadOnlySpan{byte})"/>
    public RankRange LocateWeak(ReadOnlySpan<TToken> prefix)
    {
        using var tokens = new TokenBytes<TToken>(prefix, stackalloc byte[StackBytes]);
        using ReadScope scope = BeginRead();
        return _bytes.LocateWeakAsIs(tokens.Bytes);
    }

    /// <inheritdoc cref="PrefixIndex.Locate(ReadOnlySpan{byte})"/>
    public RankRange Locate(ReadOnlySpan<TToken> prefix)
    {
        using var tokens = new TokenBytes<TToken>(prefix, stackalloc byte[StackBytes]);
        using ReadScope scope = BeginRead();
        return _bytes.LocateAsIs(tokens.Bytes);
    }

    /// <inheritdoc cref="PrefixIndex.Count(ReadOnlySpan{byte})"/>
    public long Count(ReadOnlySpan<TToken> prefix) => Locate(prefix).Count;

    /// <inheritdoc cref="PrefixIndex.Contains(ReadOnlySpan{byte})"/>
    public bool Contains(ReadOnlySpan<TToken> key)
    {
        using var tokens = new TokenBytes<TToken>(key, stackalloc byte[StackBytes]);
        using ReadScope scope = BeginRead();
        return _bytes.ContainsAsIs(tokens.Bytes);
    }

    /// <summary>A copy of the key with a rank.</summary>
    public TToken[] GetKey(long rank)
    {
        using ReadScope scope = BeginRead();
        return TokenBytes<TToken>.Decode(_bytes.KeyAt(rank, scratch: default));
    }

    /// <summary>Copies of the keys that start with the prefix, in order. Each is read when it is reached.</summary>
    public IEnumerable<TToken[]> Search(ReadOnlySpan<TToken> prefix, SearchOptions options = default) => options.Ranks(Locate(prefix)).Select(GetKey);

    /// <summary>
    /// Finds the tokens that follow the prefix in some key, which is how a language model is held to a list. The time depends on
    /// their number, and not on the keys below them. To learn whether the sequence may also end here, ask <see cref="Contains"/>.
    /// </summary>
    /// <param name="prefix">The tokens so far.</param>
    /// <param name="tokens">It gets as many as fit, in ascending order.</param>
    /// <returns>The number of all of them.</returns>
    /// <example>
    /// <code>
    /// using TokenIndex&lt;uint> index = TokenIndex.Build&lt;uint>([[7, 300, 2], [7, 300, 9], [7, 41]]);
    /// var next = new uint[10];
    /// int count = index.NextTokens([7], next);
    /// Console.WriteLine(string.Join(' ', next[..count])); // 41 300
    /// </code>
    /// </example>
    public int NextTokens(ReadOnlySpan<TToken> prefix, Span<TToken> tokens)
    {
        using var bytes = new TokenBytes<TToken>(prefix, stackalloc byte[StackBytes]);
        return Follower.List(bytes.Bytes, tokens);
    }

    /// <summary>Answers <see cref="NextTokens(ReadOnlySpan{TToken}, Span{TToken})"/> for many prefixes, and returns the number of all their tokens.</summary>
    /// <param name="prefixes">The tokens so far of each sequence.</param>
    /// <param name="tokens">It gets as many as fit, one prefix's after another.</param>
    /// <param name="ends">It gets, for each prefix, where its tokens end. They start where those of the one before end.</param>
    public long NextTokens(ReadOnlySpan<TToken[]> prefixes, Span<TToken> tokens, Span<long> ends)
    {
        KeyBatch.RequireRoom(prefixes.Length, ends.Length, nameof(ends));
        long total = 0;
        for (int i = 0; i < prefixes.Length; i++)
        {
            ends[i] = total += NextTokens(Required(prefixes, i), tokens[(int)Math.Min(total, tokens.Length)..]);
        }

        return total;
    }

    /// <summary>Sets the flag of each token that follows the prefix in some key, clears all others, and returns how many it set.</summary>
    /// <exception cref="ArgumentException">Such a token lies past the mask's end.</exception>
    public int NextTokenMask(ReadOnlySpan<TToken> prefix, Span<bool> mask)
    {
        using var bytes = new TokenBytes<TToken>(prefix, stackalloc byte[StackBytes]);
        mask.Clear();
        return Follower.Mark(bytes.Bytes, mask);
    }

    /// <summary>Answers <see cref="NextTokenMask(ReadOnlySpan{TToken}, Span{bool})"/> for many prefixes, in rows of equal length, one for each.</summary>
    /// <exception cref="ArgumentException">The masks do not divide into such rows, or a token lies past the end of one.</exception>
    public void NextTokenMasks(ReadOnlySpan<TToken[]> prefixes, Span<bool> masks)
    {
        int width = prefixes.IsEmpty ? 0 : masks.Length / prefixes.Length;
        if (width * prefixes.Length != masks.Length)
        {
            throw new ArgumentException($"{masks.Length} flags do not make {prefixes.Length} equal masks; give one for each prefix.", nameof(masks));
        }

        for (int i = 0; i < prefixes.Length; i++)
        {
            NextTokenMask(Required(prefixes, i), masks.Slice(i * width, width));
        }
    }

    private static TToken[] Required(ReadOnlySpan<TToken[]> prefixes, int position) =>
        prefixes[position] ?? throw new ArgumentException($"The prefix at position {position} is null.", nameof(prefixes));

    private protected override void Interrupt() => _bytes.InterruptReads();

    private protected override void Release() => _bytes.Close();
}
