using System.Diagnostics;
using System.Numerics;
using System.Runtime.InteropServices;

namespace HighPerfPrefix.Benchmarks.Contenders;

/// <summary>
/// Keeps a thread on one core, on Linux. The cores of a shared machine differ in speed and may not share a cache, so
/// rows that ran wherever the scheduler put them could not be compared.
/// </summary>
internal readonly partial struct Core : IDisposable
{
    private const int ThisThread = 0;

    private static readonly ulong Allowed = OperatingSystem.IsLinux() ? (ulong)Process.GetCurrentProcess().ProcessorAffinity : 0;

    private static ulong First => 1UL << BitOperations.TrailingZeroCount(Allowed);

    /// <summary>Moves this thread to the core of all single-threaded rows, until the result is disposed.</summary>
    public static Core TakeFirst() => Move(ThisThread, First);

    /// <summary>Moves this thread off that core, if there is another.</summary>
    public static Core TakeAnother() => Move(ThisThread, Allowed == First ? Allowed : Allowed & ~First);

    /// <summary>Moves a program's main thread to the core of all single-threaded rows.</summary>
    public static void GiveFirstTo(Process program) => Move(program.Id, First);

    public void Dispose() => Move(ThisThread, Allowed);

    private static Core Move(int thread, ulong cores) => Allowed == 0 || SetAffinity(thread, sizeof(ulong), cores) == 0
        ? default
        : throw new BenchmarkException($"A thread could not be kept on one core: {Marshal.GetLastPInvokeErrorMessage()}.");

    [LibraryImport("libc", EntryPoint = "sched_setaffinity", SetLastError = true)]
    private static partial int SetAffinity(int thread, nuint maskBytes, in ulong mask);
}
