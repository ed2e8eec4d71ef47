using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Vectors;

namespace HighPerfPrefix.Engines.Blocked.Kernels;

/// <summary>The engine's inner loops, on the widest vectors that the processor has. The choice folds away in compiled code.</summary>
internal static class Kernel
{
    /// <summary>Finds the keys of a block that agree with the query wherever it decides a branch.</summary>
    /// <param name="codes">The code after the first key. 64 bytes from there are read.</param>
    /// <param name="keyCount">From 1 to 64.</param>
    /// <param name="window">The query, from the byte that the codes count from. A <see cref="Window"/> of bytes from there is read.</param>
    /// <param name="decided">The largest code that the query decides, at most <see cref="Block.MaxShort"/>.</param>
    /// <returns>A run of the keys that is not empty, whatever the codes are.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (int Start, int End) SearchBlock(ref readonly byte codes, int keyCount, ref readonly byte window, int decided)
    {
        if (Lanes512.IsSupported)
        {
            return VectorKernel<Vector512<byte>, Lanes512>.SearchBlock(in codes, keyCount, in window, decided);
        }

        if (Lanes256.IsSupported)
        {
            return VectorKernel<Vector256<byte>, Lanes256>.SearchBlock(in codes, keyCount, in window, decided);
        }

        return Lanes128.IsSupported
            ? VectorKernel<Vector128<byte>, Lanes128>.SearchBlock(in codes, keyCount, in window, decided)
            : ScalarKernel.SearchBlock(
                MemoryMarshal.CreateReadOnlySpan(in codes, keyCount - 1),
                MemoryMarshal.CreateReadOnlySpan(in window, Window.SizeInBytes),
                decided);
    }

    /// <summary>One bit for each of 64 codes, set where it has the value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Find(ref readonly byte codes, byte value) =>
        Vector512.Equals(Vector512.LoadUnsafe(in codes), Vector512.Create(value)).ExtractMostSignificantBits();
}
