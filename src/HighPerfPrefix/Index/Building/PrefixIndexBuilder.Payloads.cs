using HighPerfPrefix.Memory;
using HighPerfPrefix.Payloads;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

// Adding keys with weights and values.
public sealed partial class PrefixIndexBuilder
{
    private readonly PayloadWriter? _payloads;
    private long _totalWeight;

    /// <summary>Adds a key and a weight of 0 or more. The weights of a key that is added again add up.</summary>
    /// <exception cref="InvalidOperationException"><see cref="BuildOptions.Weighted"/> is not set, or <see cref="BuildOptions.Values"/> is.</exception>
    /// <exception cref="WeightOverflowException">The total of all weights would pass <see cref="long.MaxValue"/>.</exception>
    public void Add(ReadOnlySpan<byte> key, long weight) => AddWithPayload(key, weight, value: default, hasValue: false);

    /// <summary>Adds a key and a value, which are copied. In a weighted build the key weighs 1.</summary>
    /// <exception cref="InvalidOperationException"><see cref="BuildOptions.Values"/> is not set.</exception>
    public void Add(ReadOnlySpan<byte> key, ReadOnlySpan<byte> value) => AddWithPayload(key, weight: null, value, hasValue: true);

    /// <summary>Adds a key, a weight of 0 or more and a value.</summary>
    /// <exception cref="InvalidOperationException"><see cref="BuildOptions.Weighted"/> or <see cref="BuildOptions.Values"/> is not set.</exception>
    /// <exception cref="WeightOverflowException">The total of all weights would pass <see cref="long.MaxValue"/>.</exception>
    public void Add(ReadOnlySpan<byte> key, long weight, ReadOnlySpan<byte> value) => AddWithPayload(key, weight, value, hasValue: true);

    /// <inheritdoc cref="Add(ReadOnlySpan{byte}, long)"/>
    /// <example>
    /// <code>
    /// using var builder = new PrefixIndexBuilder(new BuildOptions { Weighted = true });
    /// builder.Add("may", 5);
    /// builder.Add("may", 3);
    /// using PrefixIndex index = builder.Build();
    /// Console.WriteLine(index.GetWeight(0)); // 8
    /// </code>
    /// </example>
    public void Add(ReadOnlySpan<char> key, long weight) => AddWithPayload(key, weight, value: default, hasValue: false);

    /// <inheritdoc cref="Add(ReadOnlySpan{byte}, ReadOnlySpan{byte})"/>
    public void Add(ReadOnlySpan<char> key, ReadOnlySpan<byte> value) => AddWithPayload(key, weight: null, value, hasValue: true);

    /// <inheritdoc cref="Add(ReadOnlySpan{byte}, long, ReadOnlySpan{byte})"/>
    public void Add(ReadOnlySpan<char> key, long weight, ReadOnlySpan<byte> value) => AddWithPayload(key, weight, value, hasValue: true);

    /// <summary>Adds a key as another index stores it, which is folded already.</summary>
    internal void AddStored(ReadOnlySpan<byte> key, long? weight, ReadOnlySpan<byte> value)
    {
        long counted = weight is null ? 0 : CheckWeight(weight);
        AddAsIs(key, counted, value);
        _totalWeight += counted;
    }

    private void AddWithPayload(ReadOnlySpan<char> key, long? weight, ReadOnlySpan<byte> value, bool hasValue)
    {
        using var text = new Utf8Text(key, stackalloc byte[Utf8Text.StackBytes]);
        AddWithPayload(text.Bytes, weight, value, hasValue);
    }

    private void AddWithPayload(ReadOnlySpan<byte> key, long? weight, ReadOnlySpan<byte> value, bool hasValue)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        if (hasValue != (_options.Values != ValueMode.None))
        {
            throw new NotOfferedException(hasValue
                ? "This build stores no values; set Values in its options, or add the key without one."
                : "This build stores a value for each key; add the key with one, which may be empty.");
        }

        long counted = CheckWeight(weight);
        if (_folder is null)
        {
            AddAsIs(key, counted, value);
        }
        else
        {
            using Scratch<byte> folded = _folder.Fold(Foldable(key), stackalloc byte[KeyFolder.StackBytes]);
            AddAsIs(folded.Written, counted, value);
        }

        _totalWeight += counted;
    }

    private long CheckWeight(long? weight) => (weight ?? 1) switch
    {
        _ when !_options.Weighted =>
            weight is null
                ? 0
                : throw new NotOfferedException("This build stores no weights; set Weighted in its options, or add the key without one."),
        < 0 => throw new ArgumentOutOfRangeException(nameof(weight), $"The key at position {_added} has the weight {weight}; weights must be 0 or more."),
        long counted when counted > long.MaxValue - _totalWeight => throw new WeightOverflowException($"The key at position {_added}"),
        long counted => counted,
    };

    private void AddTagged(ReadOnlySpan<byte> key, long tag, PayloadWriter payloads)
    {
        if (_sorter is null)
        {
            bool repeatsKey = payloads.HasTags && key.SequenceEqual(_writer.LastKey);
            if (repeatsKey || _writer.TryAdd(key))
            {
                payloads.Place(tag, repeatsKey);
                return;
            }
        }

        (_sorter ?? StartSorting(key)).Add(key, tag);
    }
}
