using System.Globalization;
using System.Runtime.InteropServices;

namespace HighPerfPrefix.Benchmarks.Reports;

/// <summary>Prints figures as Markdown tables that also line up in a terminal.</summary>
internal static class MarkdownReport
{
    private static readonly (Metric Metric, string Title, string Format)[] Tables =
    [
        (Metric.Keys, "Corpora", "N0"),
        (Metric.BitsPerKey, "Bits per key", "F2"),
        (Metric.OverheadPercent, "Space beyond the bits, in percent", "F1"),
        (Metric.Nanoseconds, "Nanoseconds per query", "F1"),
        (Metric.KeyNanoseconds, "Nanoseconds per key read", "F1"),
        (Metric.SpeedUp, "Times faster than binary search", "F1"),
        (Metric.KeyReads, "Key reads per query", "0.#"),
        (Metric.ReadNanoseconds, "Nanoseconds per random read of memory", "F1"),
        (Metric.AllocatedBytes, "Bytes allocated per query", "0.###"),
        (Metric.EngineBuildSeconds, "Seconds to build from sorted keys in memory, once", "F2"),
        (Metric.BuildSeconds, "Seconds to build from the sorted file, whole process", "F2"),
        (Metric.ProcessMilliseconds, "Milliseconds to count, whole process", "F2"),
        (Metric.ColdFaults, "Page faults that wait for the disk, per query", "0.###"),
        (Metric.ColdKibibytes, "KiB read from the disk, per query", "#,0.#"),
        (Metric.ColdMicroseconds, "Microseconds per query, from a cold start", "#,0.#"),
        (Metric.SearchMicroseconds, "Microseconds per search", "#,0.#"),
        (Metric.FileReads, "Calls that read the file", "0.##"),
        (Metric.Megabytes, "Megabytes", "F1"),
        (Metric.PrivateMebibytes, "Peak private MiB", "F0"),
    ];

    public static void PrintHeading(string heading)
    {
        Console.WriteLine($"\n## {heading}\n");
        Console.WriteLine($"{Processor()}, {Environment.ProcessorCount} cores, {RuntimeInformation.OSDescription}, {RuntimeInformation.FrameworkDescription}.");
        Console.WriteLine($"Kernel: {PrefixIndex.Kernel}.");
    }

    public static void Print(string heading, IReadOnlyList<Figure> figures)
    {
        PrintHeading(heading);
        foreach ((Metric metric, string title, string format) in Tables)
        {
            // Times get a table for each workload. Other metrics share their cells.
            foreach (IEnumerable<Figure> table in figures.Where(figure => figure.Metric == metric)
                .GroupBy(figure => metric == Metric.Nanoseconds ? figure.Workload : null))
            {
                PrintPivot(title, format, [.. table]);
            }
        }
    }

    private static void PrintPivot(string title, string format, Figure[] figures)
    {
        string[] inputs = [.. figures.Select(figure => figure.Input).Distinct()];
        string workloads = string.Join(" / ", figures.Select(figure => figure.Workload).Distinct());
        IEnumerable<string[]> rows = figures.GroupBy(
            figure => figure.Subject,
            string[] (subject, row) => [subject, .. inputs.Select(input => Cell(row, input))]);
        PrintTable(workloads.Length == 0 ? title : $"{title} ({workloads})", [["", .. inputs], .. rows]);

        string Cell(IEnumerable<Figure> row, string input) =>
            string.Join(" / ", row.Where(figure => figure.Input == input).Select(Text));

        string Text(Figure figure) =>
            figure.Value.ToString(format, CultureInfo.InvariantCulture) + (figure.Spread is double spread ? $" ±{100 * spread:F0}%" : "");
    }

    public static void PrintTable(string title, List<string[]> rows)
    {
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        rows.Insert(1, [.. widths.Select((width, column) => (column == 0 ? "" : ":").PadLeft(width, '-'))]);

        Console.WriteLine($"\n### {title}\n");
        foreach (string[] row in rows)
        {
            Console.WriteLine($"| {string.Join(" | ", row.Select((cell, column) => column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column])))} |");
        }
    }

    private static string Processor()
    {
        const string CpuInfo = "/proc/cpuinfo";
        string? model = File.Exists(CpuInfo) ? File.ReadLines(CpuInfo).FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal)) : null;
        return model?.Split(':', 2)[1].Trim() ?? RuntimeInformation.ProcessArchitecture.ToString();
    }
}
