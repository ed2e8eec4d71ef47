using System.Numerics;
using System.Runtime.InteropServices;
using HighPerfPrefix.Vectors;

namespace HighPerfPrefix.Engines.Blocked.Kernels;

/// <summary>
/// The searches of <see cref="Kernel"/>, written once for every vector width.
/// <para>
/// A block is a binary trie whose nodes are its codes. A code is a <em>hit</em> if the query goes right there. A key
/// lies left of the answer exactly when, walking right from it, some new minimum is a hit. So the search is a suffix
/// scan over pairs (minimum, hit), and no branch depends on the data.
/// </para>
/// </summary>
internal static class VectorKernel<TVector, TLanes>
    where TVector : struct
    where TLanes : struct, ILanes<TVector>
{
    private const byte NoHit = byte.MaxValue;
    private const int GroupLanes = 16;

    /// <inheritdoc cref="Kernel.SearchBlock"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (int Start, int End) SearchBlock(ref readonly byte codes, int keyCount, ref readonly byte window, int decided)
    {
        (TVector firstBytes, TVector nextBytes) = TLanes.LoadTwoGroups(in window);
        TVector limit = TLanes.Repeat((byte)decided);
        (ulong leftOfAnswer, ulong boundaries) = (0, 0);

        // The JIT would make this constant with an instruction that waits for its register's last value, and so for
        // the search before this one.
        TVector noHit = TLanes.LoadGroup(in MemoryMarshal.GetReference(KernelTables.OnesThenZeros));
        TVector hitFurtherRight = noHit;
        for (int lane = Block.MaxKeys - TLanes.Count; lane >= 0; lane -= TLanes.Count)
        {
            // From the last key on, lanes hold 0. As the smallest code it ends the answer and hides all that follows.
            TVector inBlock = TLanes.Load(in Unsafe.Add(ref MemoryMarshal.GetReference(KernelTables.OnesThenZeros), Block.MaxKeys - keyCount + lane));
            TVector minimum = TLanes.And(TLanes.Load(in Unsafe.Add(ref Unsafe.AsRef(in codes), lane)), inBlock);
            boundaries |= TLanes.AtMost(minimum, limit) << lane;
            TVector hit = Hits(minimum, firstBytes, nextBytes, limit, noHit);
            Scan(ref minimum, ref hit, noHit);
            if (TLanes.Count < Block.MaxKeys)
            {
                hitFurtherRight = TLanes.RepeatFirstLane(hit = TLanes.IfLess(hitFurtherRight, minimum, hitFurtherRight, hit));
            }

            leftOfAnswer |= TLanes.AtMost(hit, TLanes.Repeat(NoHit - 1)) << lane;
        }

        int start = BitOperations.TrailingZeroCount(~leftOfAnswer);
        return (start, start + BitOperations.TrailingZeroCount(boundaries >> start) + 1);
    }

    /// <summary>Keeps each code that the query decides and goes right at. The others become <see cref="NoHit"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Hits(TVector codes, TVector firstBytes, TVector nextBytes, TVector limit, TVector noHit)
    {
        // Adding 255 subtracts one. Code 0 wraps to position 255, which no query decides.
        TVector positions = TLanes.Add(codes, noHit);
        (TVector byteIndex, TVector bitIndex) = TLanes.DivideByNine(positions);
        TVector indexInGroup = TLanes.And(byteIndex, TLanes.Repeat(GroupLanes - 1));
        TVector bytes = TLanes.IfEqual(byteIndex, indexInGroup, TLanes.Shuffle(firstBytes, indexInGroup), TLanes.Shuffle(nextBytes, indexInGroup));
        TVector bits = TLanes.Shuffle(TLanes.LoadGroup(in MemoryMarshal.GetReference(KernelTables.BitAtPosition)), bitIndex);
        return TLanes.IfEqual(TLanes.And(bytes, bits), bits, TLanes.IfLess(positions, limit, codes, noHit), noHit);
    }

    /// <summary>Doubles the run that each lane sums up, until it reaches the end of the vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scan(ref TVector minimum, ref TVector hit, TVector noHit)
    {
        JoinLanes(ref minimum, ref hit, 1);
        JoinLanes(ref minimum, ref hit, 2);
        JoinLanes(ref minimum, ref hit, 4);
        JoinLanes(ref minimum, ref hit, 8);
        if (TLanes.Count > GroupLanes)
        {
            JoinGroups(ref minimum, ref hit, noHit, skipOne: false);
        }

        if (TLanes.Count > 2 * GroupLanes)
        {
            JoinGroups(ref minimum, ref hit, noHit, skipOne: true);
        }
    }

    // Near a group's end the far run lies inside the near one, and joining it again changes nothing.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void JoinLanes(ref TVector minimum, ref TVector hit, int distance)
    {
        TVector far = TLanes.LoadGroup(in Unsafe.Add(ref MemoryMarshal.GetReference(KernelTables.LanesUpToGroupEnd), distance));
        Join(ref minimum, ref hit, TLanes.Shuffle(minimum, far), TLanes.Shuffle(hit, far));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void JoinGroups(ref TVector minimum, ref TVector hit, TVector noHit, bool skipOne)
    {
        TVector firstLane = TLanes.Repeat(0);
        Join(
            ref minimum,
            ref hit,
            TLanes.Shuffle(TLanes.GroupAhead(minimum, noHit, skipOne), firstLane),
            TLanes.Shuffle(TLanes.GroupAhead(hit, noHit, skipOne), firstLane));
    }

    /// <summary>A far run's hit counts only if it is below all of the near run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Join(ref TVector minimum, ref TVector hit, TVector farMinimum, TVector farHit)
    {
        hit = TLanes.IfLess(farHit, minimum, farHit, hit);
        minimum = TLanes.Min(minimum, farMinimum);
    }
}

/// <summary>The constants of <see cref="VectorKernel{TVector, TLanes}"/>, which every width shares.</summary>
file static class KernelTables
{
    /// <summary>The bit that each of a byte's nine positions tests. "Goes on" tests none, so it always passes.</summary>
    public static ReadOnlySpan<byte> BitAtPosition => [0, 128, 64, 32, 16, 8, 4, 2, 1, 0, 0, 0, 0, 0, 0, 0];

    /// <summary>63 lanes of ones and 64 of zeros: a load from it is a mask of any length.</summary>
    public static ReadOnlySpan<byte> OnesThenZeros =>
    [
        255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255,
        255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255,
        255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255,
        255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 0,
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
    ];

    public static ReadOnlySpan<byte> LanesUpToGroupEnd => [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 15, 15, 15, 15, 15, 15, 15, 15];
}
