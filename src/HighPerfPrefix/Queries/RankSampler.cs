using HighPerfPrefix.Hashing;

namespace HighPerfPrefix.Queries;

/// <summary>
/// Draws k distinct ranks, every such set equally likely. It decides how many fall in each half of the range and
/// recurses, so they come out in order with no sort and no table, in about k log k random draws whatever the range.
/// </summary>
internal static class RankSampler
{
    /// <summary>Fills a span that is no longer than the range.</summary>
    public static void Fill(RankRange range, Span<long> ranks, ref RandomStream random, CancellationToken cancellationToken)
    {
        while (ranks.Length > 1 && ranks.Length < range.Count)
        {
            long middle = range.Start + (range.Count >> 1);
            int below = (int)CountInPart(middle - range.Start, range.Count, ranks.Length, ref random, cancellationToken);
            Fill(range with { End = middle }, ranks[..below], ref random, cancellationToken);
            range = range with { Start = middle };
            ranks = ranks[below..];
        }

        long first = ranks.Length == 1 ? range.Start + random.Below(range.Count) : range.Start;
        for (int i = 0; i < ranks.Length; i++)
        {
            ranks[i] = first + i;
        }
    }

    /// <summary>Draws from an urn without replacement, and counts the draws from one part of it.</summary>
    private static long CountInPart(long part, long total, long draws, ref RandomStream random, CancellationToken cancellationToken)
    {
        // When the sample is most of the range, it is quicker to draw the ranks to leave out.
        bool drawsTheRest = draws > total - draws;
        long totalAfter = drawsTheRest ? draws : total - draws, partLeft = part;
        RandomStream local = random;
        for (long left = total; left > totalAfter; left--)
        {
            Checkpoint.PassAt(left - totalAfter, cancellationToken);
            partLeft -= (local.Below(left) - partLeft) >>> 63;
        }

        random = local;
        return drawsTheRest ? partLeft : part - partLeft;
    }
}
