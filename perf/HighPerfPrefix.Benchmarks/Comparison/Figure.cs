namespace HighPerfPrefix.Benchmarks.Comparison;

internal enum Metric
{
    Keys,
    BitsPerKey,
    Nanoseconds,
    SpeedUp,
    AllocatedBytes,
    BuildSeconds,
    BuildSpeedUp,
}

/// <summary>One measured number. Its metric picks the table, its subject the row and its corpus the column.</summary>
internal sealed record Figure(Metric Metric, string Subject, string Corpus, double Value, string? Workload = null);

/// <summary>What a measuring process hands back.</summary>
internal sealed record Measurement(string Kernel, List<Figure> Figures);
