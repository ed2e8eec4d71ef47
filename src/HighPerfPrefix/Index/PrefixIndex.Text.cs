using System.Text;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

// The text form of each query: it encodes its arguments as UTF-8 and calls the byte form.
public sealed partial class PrefixIndex
{
    /// <summary>The key with a rank, as text.</summary>
    /// <exception cref="DecoderFallbackException">The key is not UTF-8.</exception>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
    /// Console.WriteLine(index.GetString(2)); // march
    /// </code>
    /// </example>
    public string GetString(long rank)
    {
        using ReadScope scope = BeginRead();
        return Utf8Text.Strict.GetString(KeyAt(rank, stackalloc byte[Utf8Text.StackBytes]));
    }

    /// <inheritdoc cref="LocateWeak(ReadOnlySpan{byte})"/>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"], new BuildOptions { KeyStorage = KeyStorage.None });
    /// Console.WriteLine(index.LocateWeak("ma")); // [2, 4)
    /// </code>
    /// </example>
    public RankRange LocateWeak(ReadOnlySpan<char> prefix)
    {
        using var text = new Utf8Text(prefix, stackalloc byte[Utf8Text.StackBytes]);
        return LocateWeak(text.Bytes);
    }

    /// <inheritdoc cref="Locate(ReadOnlySpan{byte})"/>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
    /// Console.WriteLine(index.Locate("ma"));         // [2, 4)
    /// Console.WriteLine(index.Locate("no").IsEmpty); // True
    /// </code>
    /// </example>
    public RankRange Locate(ReadOnlySpan<char> prefix)
    {
        using var text = new Utf8Text(prefix, stackalloc byte[Utf8Text.StackBytes]);
        return Locate(text.Bytes);
    }

    /// <inheritdoc cref="Count(ReadOnlySpan{byte})"/>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
    /// Console.WriteLine(index.Count("ju")); // 2
    /// Console.WriteLine(index.Count(""));   // 4
    /// </code>
    /// </example>
    public long Count(ReadOnlySpan<char> prefix)
    {
        using var text = new Utf8Text(prefix, stackalloc byte[Utf8Text.StackBytes]);
        return Count(text.Bytes);
    }

    /// <inheritdoc cref="Contains(ReadOnlySpan{byte})"/>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
    /// Console.WriteLine(index.Contains("may")); // True
    /// Console.WriteLine(index.Contains("ma"));  // False
    /// </code>
    /// </example>
    public bool Contains(ReadOnlySpan<char> key)
    {
        using var text = new Utf8Text(key, stackalloc byte[Utf8Text.StackBytes]);
        return Contains(text.Bytes);
    }

    /// <inheritdoc cref="Search(ReadOnlySpan{byte}, SearchOptions)"/>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
    /// Console.WriteLine(string.Join(' ', index.Search("ma").ToStrings())); // march may
    /// </code>
    /// </example>
    public KeyCursor Search(scoped ReadOnlySpan<char> prefix, SearchOptions options = default)
    {
        using var text = new Utf8Text(prefix, stackalloc byte[Utf8Text.StackBytes]);
        return Search(text.Bytes, options);
    }

    /// <inheritdoc cref="Rank(ReadOnlySpan{byte})"/>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
    /// Console.WriteLine(index.Rank("june")); // 1
    /// Console.WriteLine(index.Rank("k"));    // 2
    /// </code>
    /// </example>
    public long Rank(ReadOnlySpan<char> key)
    {
        using var text = new Utf8Text(key, stackalloc byte[Utf8Text.StackBytes]);
        return Rank(text.Bytes);
    }

    /// <inheritdoc cref="Predecessor(ReadOnlySpan{byte}, bool)"/>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
    /// Console.WriteLine(index.Predecessor("march"));        // 1
    /// Console.WriteLine(index.Predecessor("july") is null); // True
    /// </code>
    /// </example>
    public long? Predecessor(ReadOnlySpan<char> key, bool inclusive = false)
    {
        using var text = new Utf8Text(key, stackalloc byte[Utf8Text.StackBytes]);
        return Predecessor(text.Bytes, inclusive);
    }

    /// <inheritdoc cref="Successor(ReadOnlySpan{byte}, bool)"/>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
    /// Console.WriteLine(index.Successor("march"));                  // 3
    /// Console.WriteLine(index.Successor("march", inclusive: true)); // 2
    /// </code>
    /// </example>
    public long? Successor(ReadOnlySpan<char> key, bool inclusive = false)
    {
        using var text = new Utf8Text(key, stackalloc byte[Utf8Text.StackBytes]);
        return Successor(text.Bytes, inclusive);
    }

    /// <inheritdoc cref="LocateRange(ReadOnlySpan{byte}, ReadOnlySpan{byte}, RangeEnds)"/>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
    /// Console.WriteLine(index.LocateRange("june", "may")); // [1, 4)
    /// </code>
    /// </example>
    public RankRange LocateRange(ReadOnlySpan<char> from, ReadOnlySpan<char> to, RangeEnds ends = RangeEnds.Closed)
    {
        using var lower = new Utf8Text(from, stackalloc byte[Utf8Text.StackBytes]);
        using var upper = new Utf8Text(to, stackalloc byte[Utf8Text.StackBytes]);
        return LocateRange(lower.Bytes, upper.Bytes, ends);
    }

    /// <inheritdoc cref="CountRange(ReadOnlySpan{byte}, ReadOnlySpan{byte}, RangeEnds)"/>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
    /// Console.WriteLine(index.CountRange("june", "may"));                      // 3
    /// Console.WriteLine(index.CountRange("june", "may", RangeEnds.ExcludeTo)); // 2
    /// </code>
    /// </example>
    public long CountRange(ReadOnlySpan<char> from, ReadOnlySpan<char> to, RangeEnds ends = RangeEnds.Closed) => LocateRange(from, to, ends).Count;

    /// <inheritdoc cref="AnyInRange(ReadOnlySpan{byte}, ReadOnlySpan{byte}, RangeEnds)"/>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
    /// Console.WriteLine(index.AnyInRange("k", "l")); // False
    /// </code>
    /// </example>
    public bool AnyInRange(ReadOnlySpan<char> from, ReadOnlySpan<char> to, RangeEnds ends = RangeEnds.Closed)
    {
        using var lower = new Utf8Text(from, stackalloc byte[Utf8Text.StackBytes]);
        using var upper = new Utf8Text(to, stackalloc byte[Utf8Text.StackBytes]);
        return AnyInRange(lower.Bytes, upper.Bytes, ends);
    }

    /// <inheritdoc cref="SearchRange(ReadOnlySpan{byte}, ReadOnlySpan{byte}, RangeEnds, SearchOptions)"/>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
    /// Console.WriteLine(string.Join(' ', index.SearchRange("jun", "mas").ToStrings())); // june march
    /// </code>
    /// </example>
    public KeyCursor SearchRange(
        scoped ReadOnlySpan<char> from, scoped ReadOnlySpan<char> to, RangeEnds ends = RangeEnds.Closed, SearchOptions options = default)
    {
        using var lower = new Utf8Text(from, stackalloc byte[Utf8Text.StackBytes]);
        using var upper = new Utf8Text(to, stackalloc byte[Utf8Text.StackBytes]);
        return SearchRange(lower.Bytes, upper.Bytes, ends, options);
    }
}
