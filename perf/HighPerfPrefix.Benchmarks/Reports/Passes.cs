namespace HighPerfPrefix.Benchmarks.Reports;

internal static class Passes
{
    public static double Quantile(this IEnumerable<double> values, double share)
    {
        double[] sorted = [.. values.Order()];
        double place = share * (sorted.Length - 1);
        return double.Lerp(sorted[(int)place], sorted[(int)Math.Ceiling(place)], place % 1);
    }

    public static double Median(this IEnumerable<double> values) => values.Quantile(0.5);

    public static double Spread(this double[] values) => (values.Quantile(0.75) - values.Quantile(0.25)) / 2 / values.Median();

    /// <summary>The rows take turns, so that a slow spell of the machine falls on all of them. The first rounds only warm them up.</summary>
    public static double[] MediansOf(int warmUps, int passes, params Func<double>[] rows) => Array.ConvertAll(TurnsOf(warmUps, passes, rows), Median);

    /// <summary>The same, as a figure for each row.</summary>
    public static Figure[] FiguresOf(int warmUps, int passes, Metric metric, string input, params (string Name, Func<double> Time)[] rows) =>
        [.. rows.Zip(TurnsOf(warmUps, passes, [.. rows.Select(row => row.Time)]), (row, turns) => Figure.MedianOf(turns, metric, row.Name, input))];

    private static double[][] TurnsOf(int warmUps, int passes, Func<double>[] rows)
    {
        double[][] rounds = [.. Enumerable.Range(0, warmUps + passes).Select(_ => Array.ConvertAll(rows, row => row()))];
        return [.. rows.Select((_, row) => rounds[warmUps..].Select(round => round[row]).ToArray())];
    }
}
