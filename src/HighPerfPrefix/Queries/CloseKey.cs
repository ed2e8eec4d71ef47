using System.Text;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

/// <summary>A key that a text may be a misspelling of.</summary>
/// <example>
/// <code>
/// using PrefixIndex words = PrefixIndex.Build(["bake", "make", "maker"]);
/// CloseKey best = words.Closest("mkae")[0];
/// Console.WriteLine($"{best.Key} {best.Typos}"); // make 1
/// </code>
/// </example>
public sealed class CloseKey
{
    private readonly byte[] _key;

    internal CloseKey(byte[] key, long rank, int typos, long? weight) => (_key, Rank, Typos, Weight) = (key, rank, typos, weight);

    /// <summary>The key. It is a copy, and outlasts the index.</summary>
    public ReadOnlySpan<byte> Bytes => _key;

    /// <summary>The key as text.</summary>
    /// <exception cref="DecoderFallbackException">It is not UTF-8.</exception>
    public string Key => Utf8Text.Strict.GetString(_key);

    /// <summary>The key's rank.</summary>
    public long Rank { get; }

    /// <summary>The typos between the key and the text.</summary>
    public int Typos { get; }

    /// <summary>The key's weight, or null if the index has no weights.</summary>
    public long? Weight { get; }

    /// <summary>The key, with a replacement character for what is not UTF-8.</summary>
    public override string ToString() => Encoding.UTF8.GetString(_key);
}
