using HighPerfPrefix.Stores.External;

namespace HighPerfPrefix;

// The ways to make an index in one call.
public sealed partial class PrefixIndex
{
    /// <summary>Builds an index in memory from text keys in any order. <see cref="PrefixIndexBuilder"/> builds straight to a file.</summary>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["may", "june", "may"]);
    /// Console.WriteLine(index.KeyCount); // 2
    /// </code>
    /// </example>
    public static PrefixIndex Build(IEnumerable<string> keys, BuildOptions? options = null, CancellationToken cancellationToken = default) =>
        Build(keys, static (builder, key) => builder.Add(key), options, cancellationToken);

    /// <summary>Builds an index in memory from keys in any order. <see cref="PrefixIndexBuilder"/> builds straight to a file.</summary>
    public static PrefixIndex Build(IEnumerable<byte[]> keys, BuildOptions? options = null, CancellationToken cancellationToken = default) =>
        Build(keys, static (builder, key) => builder.Add(key), options, cancellationToken);

    /// <summary>
    /// Indexes a sorted text file in place, and returns the index open. The text is neither copied into the index nor changed.
    /// The index names it by a relative path, so the two can be moved together.
    /// </summary>
    /// <param name="textPath">One key a line, in unsigned byte order, after folding if there is any. Blank lines and duplicates are passed over.</param>
    /// <param name="path">The index to write, atomically.</param>
    /// <param name="options">As for any build. <see cref="BuildOptions.KeyStorage"/> and <see cref="BuildOptions.RequireSorted"/> are implied.</param>
    /// <param name="separator">A line feed, which stands for LF, CRLF or CR, or else 0 for NUL.</param>
    /// <param name="cancellationToken">Stops the build, and leaves any older index whole.</param>
    /// <exception cref="KeyOrderException">A line is out of order.</exception>
    /// <exception cref="ArgumentException">The file is not text that can be read in place, or the index would replace it.</exception>
    /// <example>
    /// <code>
    /// File.WriteAllText("sorted.txt", "june\nmarch\nmay\n");
    /// using PrefixIndex index = PrefixIndex.BuildSidecar("sorted.txt", "sorted.hpx");
    /// Console.WriteLine(index.Count("ma")); // 2
    /// </code>
    /// </example>
    public static PrefixIndex BuildSidecar(
        string textPath, string path, BuildOptions? options = null, byte separator = (byte)'\n', CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(textPath);
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (separator is not (TextLines.LF or 0))
        {
            throw new ArgumentOutOfRangeException(nameof(separator), separator, "Keys are separated by line ends (10) or by NUL (0).");
        }

        return SidecarBuilder.Build(textPath, path, options ?? new BuildOptions(), separator, cancellationToken);
    }

    /// <summary>
    /// Writes a manifest that makes several index files one index, and returns that index open. No key is copied.
    /// The manifest names the files by relative paths, so they can all be moved together.
    /// </summary>
    /// <param name="path">The manifest to write, atomically. <see cref="Open(string, OpenOptions)"/> opens it like any index.</param>
    /// <param name="shards">
    /// Index files in any order, with their keys and with the same folding. All or none have weights, and likewise
    /// values. Empty ones are left out.
    /// </param>
    /// <exception cref="ArgumentException">Two shards' key ranges overlap, or one cannot be a shard.</exception>
    /// <exception cref="WeightOverflowException">The shards' weights add up to more than <see cref="long.MaxValue"/>.</exception>
    /// <example>
    /// <code>
    /// using PrefixIndex first = PrefixIndex.Build(["july", "june"]), second = PrefixIndex.Build(["march", "may"]);
    /// first.Save("j.hpx");
    /// second.Save("m.hpx");
    /// using PrefixIndex all = PrefixIndex.Join("all.hpx", ["m.hpx", "j.hpx"]);
    /// Console.WriteLine(all.Locate("ma")); // [2, 4)
    /// </code>
    /// </example>
    public static PrefixIndex Join(string path, IEnumerable<string> shards) => Join(path, shards, CancellationToken.None);

    /// <inheritdoc cref="Join(string, IEnumerable{string})"/>
    public static PrefixIndex Join(string path, IEnumerable<string> shards, CancellationToken cancellationToken)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ArgumentNullException.ThrowIfNull(shards);
        return Open(ShardJoiner.Join(path, shards, cancellationToken), keys: null);
    }

    /// <summary>
    /// Writes the union of some indexes, or their common keys, less those of others, and returns it open. Weights add up. The
    /// indexes may differ in engine and store, so one alone converts it. They are verified first, and their keys stream with no sort.
    /// </summary>
    /// <param name="path">The file to write, atomically, which may be that of one of the indexes. With null, the result is in memory.</param>
    /// <param name="indexes">Up to 1,000, with their keys and the same folding. All or none have weights, and likewise values.</param>
    /// <param name="options">Which keys to keep, and the layout.</param>
    /// <param name="cancellationToken">Stops the merge, and leaves any older file whole.</param>
    /// <exception cref="ArgumentException">The indexes do not fit together.</exception>
    /// <exception cref="ValueConflictException">A key has two values.</exception>
    /// <example>
    /// <code>
    /// using PrefixIndex yesterday = PrefixIndex.Build(["may", "june"]), added = PrefixIndex.Build(["july"]), removed = PrefixIndex.Build(["may"]);
    /// using PrefixIndex today = PrefixIndex.Merge("today.hpx", [yesterday, added], new MergeOptions { Minus = [removed] });
    /// Console.WriteLine(string.Join(' ', today.Search("").ToStrings())); // july june
    /// </code>
    /// </example>
    public static PrefixIndex Merge(
        string? path, IEnumerable<PrefixIndex> indexes, MergeOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(indexes);
        return new IndexMerger([.. indexes], options ?? new MergeOptions(), cancellationToken).Write(path);
    }

    internal static PrefixIndex Build<TKey>(
        IEnumerable<TKey> keys, Action<PrefixIndexBuilder, TKey> add, BuildOptions? options, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(keys);
        using var builder = new PrefixIndexBuilder(options, cancellationToken);
        long position = 0;
        foreach (TKey key in keys)
        {
            add(builder, key ?? throw new ArgumentException($"The key at position {position} is null.", nameof(keys)));
            position++;
        }

        return builder.Build();
    }
}
