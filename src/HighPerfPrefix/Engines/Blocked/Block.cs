using System.Numerics;
using System.Runtime.InteropServices;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Engines.Blocked.Kernels;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Blocked;

/// <summary>
/// The codes between a block's keys, in levels. The first level has a byte for each code, and covers 28 bytes of the
/// keys. Each further level has a byte for each escape of the one before, and covers the next 28. The escapes of the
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

    public const int ByteLevels = 4;

    /// <summary>The keys of a block that agree with <paramref name="rest"/> at every code up to <paramref name="decided"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static RankRange Narrow(in Region records, Segment block, ReadOnlySpan<byte> rest, long decided)
    {
        (int start, int end) = SearchLevel(records, block.Codes, (int)block.Ranks.Count, rest, decided);

        // One branch for "the query goes deeper, and several keys are left", since either half alone is a coin toss.
        if (((MaxShort - decided) & (start + 1 - end)) < 0)
        {
            (start, end) = SearchDeeperLevels(records, block.Codes, (int)block.Ranks.Count - 1, start, end, rest, decided);
        }

        return new RankRange(block.Ranks.Start + start, block.Ranks.Start + end);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Start, int End) SearchLevel(in Region records, long codes, int keyCount, ReadOnlySpan<byte> rest, long decided)
    {
        IndexFormatException.ThrowIf(codes > records.Length - MaxKeys);
        long deeper = decided - MaxShort;
        return Kernel.SearchBlock(in records.AtUnchecked(codes), keyCount, rest, (int)(MaxShort + (deeper & (deeper >> 63))));
    }

    // Only escapes separate the keys that are left, so their codes are neighbours in the next level too.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (int Start, int End) SearchDeeperLevels(in Region records, long level, int levelLength, int start, int end, ReadOnlySpan<byte> rest, long decided)
    {
        int firstCode = start;
        for (int depth = 1; end - start > 1 && decided > MaxShort; depth++)
        {
            // The search of this level has checked that a whole vector of it can be read.
            ulong escapes = Kernel.FindEscapes(in records.AtUnchecked(level));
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

    private static int CountBelow(ulong lanes, int lane) => BitOperations.PopCount(WideMath.LowBits(lanes, lane));
}
