using System.Text;

namespace HighPerfPrefix;

/// <summary>A key came out of order while <see cref="BuildOptions.RequireSorted"/> was set. The builder goes on without it.</summary>
/// <example>
/// <code>
/// try
/// {
///     PrefixIndex.Build(["may", "june"], new BuildOptions { RequireSorted = true }).Dispose();
/// }
/// catch (KeyOrderException error)
/// {
///     Console.WriteLine(error.Position); // 1
/// }
/// </code>
/// </example>
public sealed class KeyOrderException : ArgumentException
{
    private const int ShownBytes = 120;

    internal KeyOrderException(ReadOnlySpan<byte> previous, ReadOnlySpan<byte> key, long position)
        : this(Describe(previous, key, position), previous, key, position)
    {
    }

    internal KeyOrderException(string message, ReadOnlySpan<byte> previous, ReadOnlySpan<byte> key, long position)
        : base(message)
    {
        Previous = previous.ToArray();
        Key = key.ToArray();
        Position = position;
    }

    /// <summary>The key before it.</summary>
    public byte[] Previous { get; }

    /// <summary>The key that is smaller than <see cref="Previous"/>.</summary>
    public byte[] Key { get; }

    /// <summary>How many keys were added before it, duplicates included. In a text file, how many lines come before it.</summary>
    public long Position { get; }

    private static string Describe(ReadOnlySpan<byte> previous, ReadOnlySpan<byte> key, long position)
    {
        int start = StartOfShown(previous, key);
        return $"The key \"{Show(key, start)}\" at position {position} comes after \"{Show(previous, start)}\" but is smaller; " +
            $"sort the keys by unsigned bytes, or turn off RequireSorted.";
    }

    internal static string ShowPair(ReadOnlySpan<byte> previous, ReadOnlySpan<byte> key) =>
        $"\"{Show(key, StartOfShown(previous, key))}\" comes after \"{Show(previous, StartOfShown(previous, key))}\"";

    private static int StartOfShown(ReadOnlySpan<byte> previous, ReadOnlySpan<byte> key) => Math.Max(0, previous.CommonPrefixLength(key) - (ShownBytes / 2));

    // Long keys are shown only around their first difference.
    internal static string Show(ReadOnlySpan<byte> key, int start = 0)
    {
        start = key.Length <= ShownBytes ? 0 : start;
        ReadOnlySpan<byte> shown = key[start..Math.Min(key.Length, start + ShownBytes)];
        var text = new StringBuilder(start > 0 ? "..." : "");
        while (!shown.IsEmpty)
        {
            bool printable = Rune.DecodeFromUtf8(shown, out Rune rune, out int length) == System.Buffers.OperationStatus.Done && !Rune.IsControl(rune);
            text.Append(printable ? rune.ToString() : $"\\x{shown[0]:X2}");
            shown = shown[(printable ? length : 1)..];
        }

        return text.Append(start + ShownBytes < key.Length ? "..." : "").ToString();
    }
}
