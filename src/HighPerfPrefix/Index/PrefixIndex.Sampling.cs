using HighPerfPrefix.Hashing;
using HighPerfPrefix.Queries;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

// Uniform samples of the keys under a prefix.
public sealed partial class PrefixIndex
{
    /// <summary>
    /// Draws distinct keys uniformly from those that start with the prefix, and writes their ranks in ascending order.
    /// It reads one key, and its time depends on the size of the sample alone.
    /// </summary>
    /// <param name="prefix">Any string.</param>
    /// <param name="ranks">Its length is the size of the sample.</param>
    /// <param name="seed">The same seed gives the same sample, with every engine and on every machine.</param>
    /// <returns>The number of ranks written, which is less than asked for only if it is every match.</returns>
    public int Sample(ReadOnlySpan<byte> prefix, Span<long> ranks, ulong seed) => Sample(prefix, ranks, seed, CancellationToken.None);

    /// <inheritdoc cref="Sample(ReadOnlySpan{byte}, Span{long}, ulong)"/>
    public int Sample(ReadOnlySpan<byte> prefix, Span<long> ranks, ulong seed, CancellationToken cancellationToken)
    {
        RankRange matches = Locate(prefix);
        int count = (int)Math.Min(ranks.Length, matches.Count);
        var random = new RandomStream(seed);
        RankSampler.Fill(matches, ranks[..count], ref random, cancellationToken);
        return count;
    }

    /// <inheritdoc cref="Sample(ReadOnlySpan{byte}, Span{long}, ulong)"/>
    /// <example>
    /// <code>
    /// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
    /// var ranks = new long[1];
    /// index.Sample("ju", ranks, seed: 7);
    /// Console.WriteLine(index.GetString(ranks[0]) is "july" or "june"); // True
    /// </code>
    /// </example>
    public int Sample(ReadOnlySpan<char> prefix, Span<long> ranks, ulong seed) => Sample(prefix, ranks, seed, CancellationToken.None);

    /// <inheritdoc cref="Sample(ReadOnlySpan{byte}, Span{long}, ulong)"/>
    public int Sample(ReadOnlySpan<char> prefix, Span<long> ranks, ulong seed, CancellationToken cancellationToken)
    {
        using var text = new Utf8Text(prefix, stackalloc byte[Utf8Text.StackBytes]);
        return Sample(text.Bytes, ranks, seed, cancellationToken);
    }
}
