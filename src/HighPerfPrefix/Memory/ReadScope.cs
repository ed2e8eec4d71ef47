using System.Numerics;

namespace HighPerfPrefix.Memory;

/// <summary>
/// Says which structure a thread is reading, so that disposing can wait for it: a hazard pointer. A query pays two
/// plain stores to a cache line of its own. The thread that disposes pays for the fence that orders them.
/// <para>
/// A thread finds its line by the page of the stack that it runs on, which no other thread can be using. Unlike thread-local
/// storage, that takes no call and no allocation. A line holds 0 while it is free, then its page, and minus a structure's id
/// during a read. So a query that starts inside another finds that line busy, and takes a second one.
/// </para>
/// </summary>
internal readonly ref struct ReadScope
{
    public const int LineCount = 1 << LineCountBits;

    private const int LineCountBits = 12;
    private const int WordsPerLine = 8;
    private const int PageShift = 12;

    private static Lines _lines;

    // A bit for each line that was ever taken. Touching the others would cost a short process half a millisecond.
    private static LineBits _everTaken;
    private static int _keptLines;
    private static long _lastId;

    private readonly ref long _line;
    private readonly long _idleValue;

    private ReadScope(ref long line, long idleValue)
    {
        _line = ref line;
        _idleValue = idleValue;
    }

    /// <summary>
    /// Set by a host whose own rules keep disposal apart from queries. The C library does, since a fork would leave
    /// reads behind that never end.
    /// </summary>
    public static bool DisposalNeverRaces { get; set; }

    public static long NewId() => Interlocked.Increment(ref _lastId);

    /// <summary>The caller then checks that the structure is still open, and disposes the scope in any case.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe ReadScope Enter(long id)
    {
        byte onStack;
        long page = (long)((nuint)(&onStack) >> PageShift);
        ref long line = ref LineAt(HomeOf(page));
        if (line != page)
        {
            return EnterAwayFromHome(id, page);
        }

        Volatile.Write(ref line, -id);
        return new ReadScope(ref line, page);
    }

    /// <summary>Returns when no thread reads the structure. The caller has marked it as disposed, so none starts to.</summary>
    public static void WaitForAll(long id)
    {
        if (DisposalNeverRaces)
        {
            return;
        }

        Interlocked.MemoryBarrierProcessWide();
        for (int word = 0; word < LineCount / 64; word++)
        {
            for (ulong taken = Volatile.Read(ref _everTaken[word]); taken != 0; taken &= taken - 1)
            {
                ref long line = ref LineAt((64 * word) + BitOperations.TrailingZeroCount(taken));
                for (var pause = default(SpinWait); Volatile.Read(ref line) == -id;)
                {
                    pause.SpinOnce();
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Dispose() => Volatile.Write(ref _line, _idleValue);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint HomeOf(long page) => (nint)(((uint)page * 0x9E3779B9) >> (32 - LineCountBits));

    // Every caller's number is below the count of lines.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref long LineAt(nint number) => ref Unsafe.Add(ref _lines[0], number * WordsPerLine);

    // A page keeps the line that it takes, until half of them are kept. Later pages borrow one for each read.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ReadScope EnterAwayFromHome(long id, long page)
    {
        nint home = HomeOf(page);
        for (nint number = home; ;)
        {
            ref long line = ref LineAt(number);
            long value = Volatile.Read(ref line);
            if (value == page)
            {
                Volatile.Write(ref line, -id);
                return new ReadScope(ref line, page);
            }

            if (value == 0 && Interlocked.CompareExchange(ref line, -id, 0) == 0)
            {
                NoteTaken((int)number);
                bool keeps = _keptLines < LineCount / 2 && Interlocked.Increment(ref _keptLines) <= LineCount / 2;
                return new ReadScope(ref line, keeps ? page : 0);
            }

            number = (number + 1) % LineCount;
            if (number == home)
            {
                // Thousands of reads are waiting for their key stores, and need the processor to finish.
                Thread.Sleep(1);
            }
        }
    }

    // Borrowers come here for every read, and must not all write to one word each time.
    private static void NoteTaken(int number)
    {
        ref ulong word = ref _everTaken[number / 64];
        if ((Volatile.Read(ref word) & (1UL << number)) == 0)
        {
            Interlocked.Or(ref word, 1UL << number);
        }
    }

    [InlineArray(LineCount * WordsPerLine)]
    private struct Lines
    {
        private long _first;
    }

    [InlineArray(LineCount / 64)]
    private struct LineBits
    {
        private ulong _first;
    }
}
