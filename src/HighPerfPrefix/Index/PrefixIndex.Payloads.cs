using HighPerfPrefix.Engines.Paged;
using HighPerfPrefix.Engines.Sharded;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Payloads;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

// The weights and values that keys may have.
public sealed partial class PrefixIndex
{
    private readonly WeightStore? _weights;
    private readonly ValueStore? _values;

    internal long TotalWeight => _weights?.Total ?? 0;

    internal bool HasWeights => _weights is not null;

    internal bool HasValues => _values is not null;

    /// <summary>Those of an index that is one file.</summary>
    internal FileWeights OwnWeights => Weights.Shards[0];

    /// <inheritdoc cref="OwnWeights"/>
    internal FileValues OwnValues => Values.Shards[0];

    private WeightStore Weights =>
        _weights ?? throw new NotOfferedException(
            "This index was built without weights; build it again with a weight for each key, or with duplicates counted.");

    private ValueStore Values =>
        _values ?? throw new NotOfferedException("This index was built without values; build it again with a value for each key.");

    /// <summary>
    /// Finds the heaviest keys that start with the prefix, heaviest first and ties in key order, and returns how many it wrote.
    /// It reads one key, and does not visit the other matches.
    /// </summary>
    /// <param name="prefix">Any string.</param>
    /// <param name="results">Room for as many keys as you want.</param>
    /// <exception cref="InvalidOperationException">The index was built without <see cref="BuildOptions.Weighted"/>.</exception>
    public int Top(ReadOnlySpan<byte> prefix, Span<WeightedRank> results) => Top(prefix, results, CancellationToken.None);

    /// <inheritdoc cref="Top(ReadOnlySpan{byte}, Span{WeightedRank})"/>
    public int Top(ReadOnlySpan<byte> prefix, Span<WeightedRank> results, CancellationToken cancellationToken)
    {
        using ReadScope scope = BeginRead();
        return Weights.Top(LocateInScope(prefix), results, cancellationToken);
    }

    /// <inheritdoc cref="Top(ReadOnlySpan{byte}, Span{WeightedRank})"/>
    /// <example>
    /// <code>
    /// using var builder = new PrefixIndexBuilder(new BuildOptions { Weighted = true });
    /// builder.Add("march", 5);
    /// builder.Add("may", 8);
    /// using PrefixIndex index = builder.Build();
    ///
    /// var best = new WeightedRank[10];
    /// int found = index.Top("ma", best);
    /// Console.WriteLine(string.Join(' ', best[..found].Select(each => index.GetString(each.Rank)))); // may march
    /// </code>
    /// </example>
    public int Top(ReadOnlySpan<char> prefix, Span<WeightedRank> results) => Top(prefix, results, CancellationToken.None);

    /// <inheritdoc cref="Top(ReadOnlySpan{byte}, Span{WeightedRank})"/>
    public int Top(ReadOnlySpan<char> prefix, Span<WeightedRank> results, CancellationToken cancellationToken)
    {
        using var text = new Utf8Text(prefix, stackalloc byte[Utf8Text.StackBytes]);
        return Top(text.Bytes, results, cancellationToken);
    }

    /// <summary>The total weight of the keys that start with the prefix. It reads one key.</summary>
    /// <exception cref="InvalidOperationException">The index was built without <see cref="BuildOptions.Weighted"/>.</exception>
    public long Sum(ReadOnlySpan<byte> prefix)
    {
        using ReadScope scope = BeginRead();
        return Weights.Sum(LocateInScope(prefix));
    }

    /// <inheritdoc cref="Sum(ReadOnlySpan{byte})"/>
    /// <example>
    /// <code>
    /// using var builder = new PrefixIndexBuilder(new BuildOptions { Weighted = true });
    /// builder.Add("march", 5);
    /// builder.Add("may", 8);
    /// using PrefixIndex index = builder.Build();
    /// Console.WriteLine(index.Sum("ma")); // 13
    /// </code>
    /// </example>
    public long Sum(ReadOnlySpan<char> prefix)
    {
        using var text = new Utf8Text(prefix, stackalloc byte[Utf8Text.StackBytes]);
        return Sum(text.Bytes);
    }

    /// <summary>The weight of the key with a rank. It reads no key.</summary>
    /// <exception cref="InvalidOperationException">The index was built without <see cref="BuildOptions.Weighted"/>.</exception>
    /// <example>
    /// <code>
    /// using var builder = new PrefixIndexBuilder(new BuildOptions { Weighted = true });
    /// builder.Add("march", 5);
    /// builder.Add("may", 8);
    /// using PrefixIndex index = builder.Build();
    /// Console.WriteLine(index.GetWeight(index.Rank("may"))); // 8
    /// </code>
    /// </example>
    public long GetWeight(long rank)
    {
        using ReadScope scope = BeginRead();
        return Weights[RequireRank(rank)];
    }

    /// <summary>The value of the key with a rank. It is valid while the index is open. Only a paged index copies it, to a new array.</summary>
    /// <remarks>Disposal does not wait for the span: reading it after that, on any thread, can end the process.</remarks>
    /// <exception cref="InvalidOperationException">The index was built without <see cref="BuildOptions.Values"/>.</exception>
    /// <example>
    /// <code>
    /// using var builder = new PrefixIndexBuilder(new BuildOptions { Values = ValueMode.Unique });
    /// builder.Add("may", "spring"u8);
    /// using PrefixIndex index = builder.Build();
    /// Console.WriteLine(index.GetValue(0).SequenceEqual("spring"u8)); // True
    /// </code>
    /// </example>
    public ReadOnlySpan<byte> GetValue(long rank)
    {
        using ReadScope scope = BeginRead();
        return Values.Read(RequireRank(rank), scratch: default);
    }

    /// <summary>Finds the value of a string, if it is a key. It is valid while the index is open. Only a paged index copies it.</summary>
    /// <remarks>Disposal does not wait for the span: reading it after that, on any thread, can end the process.</remarks>
    /// <exception cref="InvalidOperationException">The index was built without <see cref="BuildOptions.Values"/>.</exception>
    public bool TryGetValue(scoped ReadOnlySpan<byte> key, out ReadOnlySpan<byte> value)
    {
        using ReadScope scope = BeginRead();
        ValueStore values = Values;
        long? rank = RankOfKey(key);
        value = rank is null ? default : values.Read(rank.Value, scratch: default);
        return rank is not null;
    }

    /// <inheritdoc cref="TryGetValue(ReadOnlySpan{byte}, out ReadOnlySpan{byte})"/>
    /// <example>
    /// <code>
    /// using var builder = new PrefixIndexBuilder(new BuildOptions { Values = ValueMode.Unique });
    /// builder.Add("may", "spring"u8);
    /// using PrefixIndex index = builder.Build();
    /// if (index.TryGetValue("may", out ReadOnlySpan&lt;byte> season))
    /// {
    ///     Console.WriteLine(System.Text.Encoding.UTF8.GetString(season)); // spring
    /// }
    /// </code>
    /// </example>
    public bool TryGetValue(scoped ReadOnlySpan<char> key, out ReadOnlySpan<byte> value)
    {
        using var text = new Utf8Text(key, stackalloc byte[Utf8Text.StackBytes]);
        return TryGetValue(text.Bytes, out value);
    }

    /// <summary>
    /// Copies the value of the key with a rank, if it fits, and returns its length either way. It allocates nothing for a value that
    /// fits, and is safe from a disposal on another thread.
    /// </summary>
    /// <exception cref="InvalidOperationException">The index was built without <see cref="BuildOptions.Values"/>.</exception>
    /// <example>
    /// <code>
    /// using var builder = new PrefixIndexBuilder(new BuildOptions { Engine = IndexEngine.Paged, Values = ValueMode.Unique });
    /// builder.Add("may", "spring"u8);
    /// using PrefixIndex index = builder.Build();
    /// byte[] value = new byte[64];
    /// Console.WriteLine(System.Text.Encoding.UTF8.GetString(value, 0, index.CopyValue(0, value))); // spring
    /// </code>
    /// </example>
    public int CopyValue(long rank, Span<byte> destination)
    {
        using ReadScope scope = BeginRead();
        ReadOnlySpan<byte> value = Values.Read(RequireRank(rank), destination);
        value.TryCopyTo(destination);
        return value.Length;
    }

    /// <summary>The rank of a string if it is a key, in the caller's read scope.</summary>
    internal long? RankOfKey(ReadOnlySpan<byte> key) =>
        _folder is null ? _engine.Find(key, Keys) : Folded(key, static (index, folded) => index._engine.Find(folded, index.Keys));

    /// <inheritdoc cref="ValueStore.Lend"/>
    internal ReadOnlySpan<byte> LendValue(long rank) => Values.Lend(rank);

    internal long WeightAt(long rank) => Weights[rank];

    internal ReadOnlySpan<byte> ValueAt(long rank, Span<byte> scratch) => Values.Read(rank, scratch);

    private FileWeights[] WeightsOfEachFile(IndexFile file) => _engine switch
    {
        ShardedEngine => _shards.Weights,
        PagedEngine paged => [new PagedWeights(paged.Tree)],
        _ => [new WeightTree(file, KeyCount)],
    };

    private FileValues[] ValuesOfEachFile(IndexFile file) => _engine switch
    {
        ShardedEngine => _shards.Values,
        PagedEngine paged => [new PagedValues(paged.Tree)],
        _ => [new PackedValues(file, KeyCount)],
    };
}
