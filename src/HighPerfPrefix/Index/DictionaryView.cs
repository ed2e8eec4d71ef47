using System.Collections;
using System.Diagnostics.CodeAnalysis;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

/// <summary>An index with values, as a dictionary.</summary>
internal sealed class DictionaryView<TValue>(PrefixIndex index, ValueDecoder<TValue> decode) : IReadOnlyDictionary<string, TValue>
{
    public int Count => index.KeyCount <= int.MaxValue
        ? (int)index.KeyCount
        : throw new OverflowException($"The index has {index.KeyCount} keys, more than a dictionary can count; use its KeyCount.");

    public IEnumerable<string> Keys => index.EnumerateKeys();

    public IEnumerable<TValue> Values
    {
        get
        {
            for (long rank = 0; rank < index.KeyCount; rank++)
            {
                yield return ValueAt(rank);
            }
        }
    }

    public TValue this[string key] => TryGetValue(key, out TValue? value)
        ? value
        : throw new KeyNotFoundException($"\"{key}\" is not a key of the index; use TryGetValue if it may be absent.");

    public bool ContainsKey(string key)
    {
        ArgumentNullException.ThrowIfNull(key);
        return index.Contains(key);
    }

    public bool TryGetValue(string key, [MaybeNullWhen(false)] out TValue value)
    {
        ArgumentNullException.ThrowIfNull(key);
        ArraySegment<byte> copy;
        using (ReadScope scope = index.BeginRead())
        {
            using var text = new Utf8Text(key, stackalloc byte[Utf8Text.StackBytes]);
            if (index.RankOfKey(text.Bytes) is not long rank)
            {
                value = default;
                return false;
            }

            copy = RentCopy(rank);
        }

        value = DecodeAndReturn(copy);
        return true;
    }

    public IEnumerator<KeyValuePair<string, TValue>> GetEnumerator() => Keys.Zip(Values, KeyValuePair.Create).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    // The decoder gets a copy, outside any read scope, so that it may block or dispose the index.
    private ArraySegment<byte> RentCopy(long rank)
    {
        ReadOnlySpan<byte> stored = index.ValueAt(rank, stackalloc byte[Utf8Text.StackBytes]);
        byte[] buffer = SpareArrays<byte>.Rent(stored.Length);
        stored.CopyTo(buffer);
        return new ArraySegment<byte>(buffer, 0, stored.Length);
    }

    private TValue ValueAt(long rank)
    {
        ArraySegment<byte> copy;
        using (ReadScope scope = index.BeginRead())
        {
            copy = RentCopy(rank);
        }

        return DecodeAndReturn(copy);
    }

    private TValue DecodeAndReturn(ArraySegment<byte> copy)
    {
        TValue value = decode(copy);
        SpareArrays<byte>.Return(copy.Array!);
        return value;
    }
}
