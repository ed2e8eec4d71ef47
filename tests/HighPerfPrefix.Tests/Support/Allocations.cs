namespace HighPerfPrefix.Tests.Support;

internal static class Allocations
{
    /// <summary>The bytes that an action allocates on its second run. The first initialises types and fills pools.</summary>
    public static long Of(Action action)
    {
        action();
        long before = GC.GetAllocatedBytesForCurrentThread();
        action();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
