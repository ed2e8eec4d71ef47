using System.Diagnostics;

namespace HighPerfPrefix.Benchmarks.Contenders;

/// <summary>Times a whole process that turns a sorted text file into a structure's file and flushes that to disk.</summary>
internal static class TimedBuild
{
    private const int MostRounds = 3;
    private static readonly TimeSpan LongEnough = TimeSpan.FromSeconds(3);

    /// <summary>A short build is noisy, so it is repeated and the best counts.</summary>
    public static double Seconds(string program, string[] arguments, string output)
    {
        double best = double.MaxValue;
        var whole = Stopwatch.StartNew();
        for (int round = 0; round < MostRounds && whole.Elapsed < LongEnough; round++)
        {
            File.Delete(output);
            long start = Stopwatch.GetTimestamp();
            Tool.Capture(program, [.. arguments, output]);
            best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        return best;
    }
}
