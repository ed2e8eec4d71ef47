using System.Text;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

/// <summary>One line of a folder's listing: a key, or the start that several keys share.</summary>
/// <example>
/// <code>
/// using PrefixIndex index = PrefixIndex.Build(["bin/ls", "bin/sh", "lib/libc.so"]);
/// Child largest = index.Children("", "/").MaxBy(child => child.Count)!;
/// Console.WriteLine($"{largest.Name} {largest.Count}"); // bin/ 2
/// </code>
/// </example>
public sealed class Child
{
    private readonly byte[] _name;

    internal Child(byte[] name, long count, long? weight) => (_name, Count, Weight) = (name, count, weight);

    /// <summary>The name, with the prefix and any separator. It is a copy, and outlasts the index.</summary>
    public ReadOnlySpan<byte> Bytes => _name;

    /// <summary>The name as text.</summary>
    /// <exception cref="DecoderFallbackException">It is not UTF-8.</exception>
    public string Name => Utf8Text.Strict.GetString(_name);

    /// <summary>The number of keys that are cut to this name.</summary>
    public long Count { get; }

    /// <summary>Their total weight, or null if the index has no weights.</summary>
    public long? Weight { get; }

    /// <summary>The name, with a replacement character for what is not UTF-8.</summary>
    public override string ToString() => Encoding.UTF8.GetString(_name);

    internal Child Join(Child same) => new(_name, Count + same.Count, Weight + same.Weight);
}
