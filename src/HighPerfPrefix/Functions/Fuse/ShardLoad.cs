namespace HighPerfPrefix.Functions.Fuse;

/// <summary>What a shard has to hold, and the shape that is likely to peel under it.</summary>
/// <param name="Edges">The number of equations.</param>
/// <param name="RunLength">The length of the run that an edge is in, on average over the edges.</param>
/// <param name="MinSegmentBits">The logarithm of the least segment that can hold a run.</param>
internal readonly record struct ShardLoad(long Edges, double RunLength = 1, int MinSegmentBits = 2)
{
    private const double GrowthPerAttempt = 0.004;

    /// <summary>Starts from the sizes that Graf and Lemire fitted for binary fuse filters, and grows with each attempt.</summary>
    public FuseShard Shape(int arity, int attempt, ulong multiplier)
    {
        // The edges of a run move together, so the load varies like that of fewer, wider edges.
        double scale = Math.Max(Log2(Edges / RunLength), 2);
        (double segmentBits, double cellsPerEdge) = arity == 3
            ? ((0.576 * scale) + 2.25, Math.Max(1.125, 0.875 + (4.98 / scale)))
            : ((0.649 * scale) - 0.5, Math.Max(1.075, 0.77 + (5.85 / scale)));
        int segment = 1 << Math.Clamp((int)(segmentBits + Log2(RunLength)), MinSegmentBits, FuseShard.MaxSegmentBits);
        long segments = (long)Math.Ceiling(Edges * (cellsPerEdge + (attempt * GrowthPerAttempt)) / segment);
        return new FuseShard(multiplier, FirstCell: 0, checked((uint)(Math.Max(segments - (arity - 1), 1) * segment)), (uint)segment);
    }

    private static double Log2(double value) => PortableMath.Log2(Math.Max(value, 1));
}
