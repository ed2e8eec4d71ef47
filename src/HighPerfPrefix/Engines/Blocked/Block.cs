using System.Numerics;
using System.Runtime.InteropServices;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Engines.Blocked.Kernels;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Blocked;

/// <summary>
/// The codes between a block's keys, in levels. The first level has a byte for each code and a 0, and covers 28 bytes
/// of the keys. Each further level has a byte for each escape of the one before, and covers the next 28. The escapes of the
/// last such level take four bytes. On file paths 7% of the codes need a second level; on words, none.
/// </summary>
internal static class Block
{
    /// <summary>The most keys in a block, one for each lane of a 512-bit vector. A node with more is heavy.</summary>
    public const int MaxKeys = 64;

    /// <summary>The bytes of a key that one-byte codes can address.</summary>
    public const int BytesPerLevel = 28;

    public const byte MaxShort = BytesPerLevel * BranchCode.PerByte;

    /// <summary>Stands for a larger code, which the block's next level holds.</summary>
    public const byte Escape = byte.MaxValue;

    /// <summary>Follows the last key. As the smallest code, it hides what comes after it from the search.</summary>
    public const byte End = 0;

    public const int ByteLevels = 4;

    /// <summary>The keys of a block that agree with <paramref name="rest"/> at every code up to <paramref name="decided"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (int Start, int End) Search(in Region records, long codes, ReadOnlySpan<byte> rest, long decided)
    {
        (int Start, int End) found = SearchLevel(records, codes, MaxKeys, rest, decided);
        return GoesDeeper(found, decided) ? SearchDeeperLevels(records, codes, found.Start, found.End, rest, decided) : found;
    }

    /// <summary>Whether the query reaches past a level and several keys are left. One condition, since either half alone is a coin toss.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool GoesDeeper((int Start, int End) found, long decided) => ((MaxShort - decided) & (found.Start + 1 - found.End)) < 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (int Start, int End) SearchLevel(in Region records, long codes, int keyCount, ReadOnlySpan<byte> rest, long decided)
    {
        Unsafe.SkipInit(out Window window);
        Window.Fill(ref window, rest);
        return SearchLevel(records, codes, keyCount, in Unsafe.As<Window, byte>(ref window), decided);
    }

    /// <summary>The same, for a query that starts a whole <see cref="Window"/> of readable bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (int Start, int End) SearchLevel(in Region records, long codes, int keyCount, ref readonly byte window, long decided)
    {
        IndexFormatException.ThrowIf(codes > records.Length - MaxKeys);
        long deeper = decided - MaxShort;
        return Kernel.SearchBlock(in records.AtUnchecked(codes), keyCount, in window, (int)(MaxShort + (deeper & (deeper >> 63))));
    }

    // Only escapes separate the keys that are left, so their codes are neighbours in the next level too.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static (int Start, int End) SearchDeeperLevels(in Region records, long level, int start, int end, ReadOnlySpan<byte> rest, long decided)
    {
        int firstCode = start;
        int levelLength = BitOperations.TrailingZeroCount(Kernel.Find(in records.AtUnchecked(level), End)) + 1;
        for (int depth = 1; end - start > 1 && decided > MaxShort; depth++)
        {
            // The search of this level has checked that a whole vector of it can be read.
            ulong escapes = Kernel.Find(in records.AtUnchecked(level), Escape);
            level += levelLength;
            levelLength = CountBelow(escapes, levelLength);
            firstCode = CountBelow(escapes, firstCode);
            rest = rest[BytesPerLevel..];
            decided -= MaxShort;
            if (depth == ByteLevels)
            {
                ReadOnlySpan<uint> codes = MemoryMarshal.Cast<byte, uint>(records.Bytes(level + (firstCode * sizeof(uint)), (end - start - 1) * sizeof(uint)));
                (int first, int last) = ScalarKernel.SearchBlock(codes, rest, decided);
                return (start + first, start + last);
            }

            (int from, int to) = SearchLevel(records, level + firstCode, end - start, rest, decided);
            (start, end, firstCode) = (start + from, start + to, firstCode + from);
        }

        return (start, end);
    }

    private static int CountBelow(ulong lanes, int lane) => BitOperations.PopCount(lane < MaxKeys ? WideMath.LowBits(lanes, lane) : lanes);
}
