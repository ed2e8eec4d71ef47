namespace HighPerfPrefix.Benchmarks.Reports;

internal enum Metric
{
    Keys,
    BitsPerKey,
    OverheadPercent,
    Nanoseconds,
    KeyNanoseconds,
    SpeedUp,
    AllocatedBytes,
    EngineBuildSeconds,
    BuildSeconds,
    KeyReads,
    ReadNanoseconds,
    ProcessMilliseconds,
    ColdFaults,
    ColdKibibytes,
    ColdMicroseconds,
    SearchMicroseconds,
    FileReads,
    Megabytes,
    PrivateMebibytes,
}

/// <summary>One measured number. Its metric picks the table, its subject the row and its input, such as a corpus, the column.</summary>
internal sealed record Figure(Metric Metric, string Subject, string Input, double Value, string? Workload = null)
{
    /// <summary>For a median: half the width of the middle half of the passes, as a share of it.</summary>
    public double? Spread { get; init; }

    /// <summary>For a median: the passes in their order, so that two rows can be compared turn by turn.</summary>
    public IReadOnlyList<double> Turns { get; init; } = [];

    public static Figure MedianOf(IEnumerable<double> passes, Metric metric, string subject, string input, string? workload = null)
    {
        double[] values = [.. passes];
        return new Figure(metric, subject, input, values.Median(), workload) { Spread = values.Spread(), Turns = values };
    }
}
