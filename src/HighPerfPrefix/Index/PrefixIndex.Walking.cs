using HighPerfPrefix.Engines.Changed;
using HighPerfPrefix.Queries;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

// The queries that walk the trie: children and patterns.
public sealed partial class PrefixIndex
{
    /// <summary>
    /// Lists a folder, as an object store does. Each key under the prefix is cut after the first separator that follows the
    /// prefix, or kept whole if there is none, and each distinct result is one child. The time depends on the number of
    /// children, and not on the keys below them.
    /// </summary>
    /// <param name="prefix">Any string.</param>
    /// <param name="separator">If it is empty, a key is cut after its next character, and the prefix itself is a child if it is a key.</param>
    /// <param name="options">Which children to list. Those that an offset passes over are still found, and a descending listing finds all first.</param>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["usr/bin/ls", "usr/bin/sh", "usr/lib/libc.so", "usr/README"]);
    /// foreach (Child child in index.Children("usr/", "/"))
    /// {
    ///     Console.WriteLine($"{child.Name} {child.Count}");
    /// }
    /// //> usr/README 1
    /// //> usr/bin/ 2
    /// //> usr/lib/ 1
    /// </code>
    /// </example>
    public IEnumerable<Child> Children(ReadOnlySpan<byte> prefix, ReadOnlySpan<byte> separator = default, SearchOptions options = default) =>
        Children(prefix, separator, startAfter: null, options);

    /// <inheritdoc cref="Children(ReadOnlySpan{byte}, ReadOnlySpan{byte}, SearchOptions)"/>
    public IEnumerable<Child> Children(ReadOnlySpan<char> prefix, ReadOnlySpan<char> separator = default, SearchOptions options = default) =>
        Children(Utf8Text.ToArray(prefix), Utf8Text.ToArray(separator), options);

    /// <summary>Lists a folder from a name on. It seeks that name, so the last page of a listing costs no more than the first.</summary>
    /// <param name="prefix">Any string.</param>
    /// <param name="separator">If it is empty, a key is cut after its next character.</param>
    /// <param name="startAfter">
    /// Only children whose names come after it, in the order of listing, are listed. It is a whole name, with the prefix, and
    /// need not be a child's. Null lists all.
    /// </param>
    /// <param name="options">Which of those to list. A descending listing finds all first.</param>
    /// <param name="cancellationToken">Stops a long listing.</param>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["usr/bin/ls", "usr/bin/sh", "usr/lib/libc.so", "usr/README"]);
    /// Console.WriteLine(string.Join(' ', index.Children("usr/", "/", startAfter: "usr/bin/"))); // usr/lib/
    /// </code>
    /// </example>
    public IEnumerable<Child> Children(
        ReadOnlySpan<byte> prefix, ReadOnlySpan<byte> separator, byte[]? startAfter, SearchOptions options = default,
        CancellationToken cancellationToken = default) =>
        new ChildLister(Walker(progress: null, cancellationToken), _weights, KeyFolder.Copy(_folder, prefix), KeyFolder.Copy(_folder, separator))
            .List(startAfter is null ? null : KeyFolder.Copy(_folder, startAfter), options);

    /// <inheritdoc cref="Children(ReadOnlySpan{byte}, ReadOnlySpan{byte}, byte[], SearchOptions, CancellationToken)"/>
    public IEnumerable<Child> Children(
        ReadOnlySpan<char> prefix, ReadOnlySpan<char> separator, string? startAfter, SearchOptions options = default,
        CancellationToken cancellationToken = default) =>
        Children(Utf8Text.ToArray(prefix), Utf8Text.ToArray(separator), startAfter is null ? null : Utf8Text.ToArray(startAfter), options, cancellationToken);

    /// <summary>The keys that match a pattern as a whole, in order.</summary>
    /// <param name="pattern">A glob, a regular expression, a text with typos or your own automaton.</param>
    /// <param name="options">Which matches to list. A descending listing finds all first.</param>
    /// <param name="cancellationToken">Stops a long search.</param>
    /// <exception cref="ArgumentException">The pattern is too complex.</exception>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
    /// Console.WriteLine(string.Join(' ', index.Match(KeyPattern.Glob("*y")).ToStrings())); // july may
    /// </code>
    /// </example>
    public MatchCursor Match(KeyPattern pattern, SearchOptions options = default, CancellationToken cancellationToken = default) =>
        new(Walker(progress: null, cancellationToken), MatcherOf(pattern), options);

    /// <summary>The number of keys that match a pattern as a whole. Where all keys under a prefix do, it reads none of them.</summary>
    /// <exception cref="ArgumentException">The pattern is too complex.</exception>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
    /// Console.WriteLine(index.CountMatches(KeyPattern.Regex(".{4}"))); // 2
    /// </code>
    /// </example>
    public long CountMatches(KeyPattern pattern, CancellationToken cancellationToken = default) =>
        MatcherOf(pattern).Count(Walker(progress: null, cancellationToken));

    /// <summary>
    /// Corrects a spelling: the keys with the fewest typos from a text, then the heaviest, and then in key order. It tries a further
    /// typo only if it has too few keys. An index that was built with <see cref="BuildOptions.BothEnds"/> answers several times sooner.
    /// </summary>
    /// <param name="text">Any string.</param>
    /// <param name="k">The most keys to give.</param>
    /// <param name="typos">The most typos, from 0 to <see cref="KeyPattern.MaxTypos"/>.</param>
    /// <param name="cancellationToken">Stops a long search.</param>
    /// <example>
    /// <code>
    /// using PrefixIndex words = PrefixIndex.Build(["bake", "make", "maker", "market"]);
    /// Console.WriteLine(string.Join(' ', words.Closest("make", k: 3))); // make bake maker
    /// </code>
    /// </example>
    public IReadOnlyList<CloseKey> Closest(ReadOnlySpan<byte> text, int k = 10, int typos = 2, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(k);
        KeyPattern.RequireTypos(typos);
        return new SpellingCorrector(Walker(progress: null, cancellationToken), _weights).Closest(KeyFolder.Copy(_folder, text), k, typos);
    }

    /// <inheritdoc cref="Closest(ReadOnlySpan{byte}, int, int, CancellationToken)"/>
    public IReadOnlyList<CloseKey> Closest(ReadOnlySpan<char> text, int k = 10, int typos = 2, CancellationToken cancellationToken = default) =>
        Closest(Utf8Text.ToArray(text), k, typos, cancellationToken);

    internal Matcher MatcherOf(KeyPattern pattern) => (pattern ?? throw new ArgumentNullException(nameof(pattern))).For(_folder);

    internal TrieWalker Walker(IProgress<long>? progress = null, CancellationToken cancellationToken = default)
    {
        ThrowIfDisposed();
        return new(this, _engine, Keys.StartWalk(cancellationToken), progress, cancellationToken) { Reversed = _reversed, Changed = _engine as ChangedEngine };
    }
}
