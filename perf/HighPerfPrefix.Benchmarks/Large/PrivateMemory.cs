using System.Globalization;

namespace HighPerfPrefix.Benchmarks.Large;

/// <summary>Samples this process's anonymous resident memory plus its swap, as Linux reports them. Mapped files do not count.</summary>
internal sealed class PrivateMemory : IDisposable
{
    private const string Status = "/proc/self/status";
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(5);

    private readonly CancellationTokenSource _stop = new();
    private readonly Thread _sampler;
    private long _peakBytes;

    public PrivateMemory()
    {
        _peakBytes = File.Exists(Status) ? Sample() : throw new BenchmarkException($"Private memory is read from {Status}; run this benchmark on Linux.");
        _sampler = new Thread(() =>
        {
            while (!_stop.Token.WaitHandle.WaitOne(Interval))
            {
                Volatile.Write(ref _peakBytes, Math.Max(_peakBytes, Sample()));
            }
        });
        _sampler.Start();
    }

    public long PeakBytes => Volatile.Read(ref _peakBytes);

    public void Dispose()
    {
        _stop.Cancel();
        _sampler.Join();
        _stop.Dispose();
    }

    private static long Sample() => File.ReadLines(Status)
        .Where(line => line.StartsWith("RssAnon:", StringComparison.Ordinal) || line.StartsWith("VmSwap:", StringComparison.Ordinal))
        .Sum(line => long.Parse(line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries)[1], CultureInfo.InvariantCulture) << 10);
}
