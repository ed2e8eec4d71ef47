using System.Diagnostics;
using HighPerfPrefix.Benchmarks.Comparison;

namespace HighPerfPrefix.Benchmarks.Contenders;

/// <summary>Two threads answer half of the queries each. The clock runs from the first start to the last finish.</summary>
internal sealed class TwoThreads : Operation
{
    public const string Suffix = ", two threads";

    private readonly LocalOperation _first, _second;

    public TwoThreads(LocalOperation first, LocalOperation second)
        : base(first.Name + Suffix) => (_first, _second) = (first, second);

    public override Pass Time(Queries queries)
    {
        int half = queries.Count / 2, waiting = 2;
        Task other = Task.Factory.StartNew(AnswerSecondHalf, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        Answer(_first, 0);
        other.Wait();
        TimeSpan elapsed = Stopwatch.GetElapsedTime(Math.Min(_first.Latest.Start, _second.Latest.Start), Math.Max(_first.Latest.End, _second.Latest.End));
        return new Pass(elapsed.TotalNanoseconds / (2 * half), AllocatedBytes: null);

        void AnswerSecondHalf()
        {
            using Core core = Core.TakeAnother();
            Answer(_second, half);
        }

        // Waking from a sleep would take a good part of a pass, so the threads spin until both are ready.
        void Answer(LocalOperation operation, int start)
        {
            Queries share = queries.Slice(start, half);
            Interlocked.Decrement(ref waiting);
            while (Volatile.Read(ref waiting) > 0)
            {
                Thread.SpinWait(1);
            }

            operation.Time(share);
        }
    }
}
