using System.Text;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Stores;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

/// <summary>Makes an object from the bytes of a value, which are valid only during the call.</summary>
/// <typeparam name="TValue">What it makes.</typeparam>
/// <param name="value">The stored bytes.</param>
public delegate TValue ValueDecoder<out TValue>(ReadOnlySpan<byte> value);

/// <summary>Shows an index through .NET's collection interfaces. A view copies nothing ahead, and works while the index is open.</summary>
/// <example>
/// <code>
/// using PrefixIndex index = PrefixIndex.Build(["march", "may", "june"]);
/// Console.WriteLine(index.EnumerateKeys("ma").Max(key => key.Length)); // 5
/// </code>
/// </example>
public static class PrefixIndexViews
{
    /// <summary>The keys that start with the prefix, as text and in order. Each enumeration reads them as it goes.</summary>
    /// <param name="index">An index that has its keys.</param>
    /// <param name="prefix">Any text. The default gives all keys.</param>
    /// <param name="options">The offset, limit and direction.</param>
    /// <exception cref="DecoderFallbackException">An enumeration reaches a key that is not UTF-8.</exception>
    public static IEnumerable<string> EnumerateKeys(this PrefixIndex index, ReadOnlySpan<char> prefix = default, SearchOptions options = default)
    {
        ArgumentNullException.ThrowIfNull(index);
        return KeysIn(index, options.Page(index.Locate(prefix)), options.Descending);
    }

    /// <summary>A read-only dictionary from each key to its value, as text. It enumerates in key order.</summary>
    /// <exception cref="InvalidOperationException">The index has no values, or no keys.</exception>
    /// <example>
    /// <code>
    /// using var builder = new PrefixIndexBuilder(new BuildOptions { Values = ValueMode.Unique });
    /// builder.Add("may", "spring"u8);
    /// using PrefixIndex index = builder.Build();
    /// Console.WriteLine(index.AsDictionary()["may"]); // spring
    /// </code>
    /// </example>
    public static IReadOnlyDictionary<string, string> AsDictionary(this PrefixIndex index) => index.AsDictionary(Utf8Text.Strict.GetString);

    /// <summary>A read-only dictionary from each key to its value, which is decoded at each read. It enumerates in key order.</summary>
    /// <exception cref="InvalidOperationException">The index has no values, or no keys.</exception>
    public static IReadOnlyDictionary<string, TValue> AsDictionary<TValue>(this PrefixIndex index, ValueDecoder<TValue> decode)
    {
        ArgumentNullException.ThrowIfNull(index);
        ArgumentNullException.ThrowIfNull(decode);

        // A look-up fails now, and not at the first use, if keys or values are missing.
        _ = index.TryGetValue(ReadOnlySpan<byte>.Empty, out _);
        return new DictionaryView<TValue>(index, decode);
    }

    private static IEnumerable<string> KeysIn(PrefixIndex index, RankRange page, bool descending)
    {
        KeyReader? reader = null;
        for (long done = 0; done < page.Count; done++)
        {
            yield return Read(descending ? page.End - 1 - done : page.Start + done);
        }

        // A scope belongs to one thread, so none may stay open across a yield.
        string Read(long rank)
        {
            using ReadScope scope = index.BeginRead();
            reader ??= index.Keys.OpenReader(page, descending);
            return Utf8Text.Strict.GetString(reader.Read(rank));
        }
    }
}
