using System.Runtime.CompilerServices;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Memory;

public class ReadScopeTests
{
    private const int PageBytes = 4096;

    [Fact]
    public void EachOfTheReadsOnOnePageIsAwaitedUntilItEnds()
    {
        (long outer, long inner) = (ReadScope.NewId(), ReadScope.NewId());
        for (int round = 0; round < 2; round++)
        {
            ReadScope first = ReadScope.Enter(outer), second = ReadScope.Enter(inner), third = ReadScope.Enter(outer);
            third.Dispose();
            AssertAwaited(inner, second);
            AssertAwaited(outer, first);
        }
    }

    [Fact]
    public void AReadOfOneStructureDoesNotHoldUpAnother()
    {
        using ReadScope scope = ReadScope.Enter(ReadScope.NewId());
        new Worker(() => ReadScope.WaitForAll(ReadScope.NewId())).Finish();
    }

    // One deep stack stands for many threads. The later pages find every line that may be kept taken, and borrow one.
    [Fact]
    public void ReadsFromMorePagesThanThereAreLinesAreAwaited()
    {
        const int Pages = ReadScope.LineCount + 100;
        new Worker(() => ReadFromEachPage(ReadScope.NewId(), Pages), stackBytes: 2 * Pages * PageBytes).Finish();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void ReadFromEachPage(long id, int pages)
    {
        Span<byte> page = stackalloc byte[PageBytes];
        ReadScope.Enter(id).Dispose();
        if (pages % 500 == 0)
        {
            AssertAwaited(id, ReadScope.Enter(id));
        }

        if (pages > 0)
        {
            ReadFromEachPage(id, pages - 1);
        }

        // This keeps the page on the stack.
        page.Clear();
    }

    private static void AssertAwaited(long id, ReadScope scope)
    {
        var waiter = new Worker(() => ReadScope.WaitForAll(id));
        waiter.WaitUntilIdle();
        Assert.True(waiter.IsRunning);
        scope.Dispose();
        waiter.Finish();
    }
}
