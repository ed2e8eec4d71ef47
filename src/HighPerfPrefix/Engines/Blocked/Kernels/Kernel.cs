using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace HighPerfPrefix.Engines.Blocked.Kernels;

/// <summary>The engine's two inner searches, on the widest vectors that the processor has. The choice folds away in compiled code.</summary>
internal static class Kernel
{
    /// <summary>The bytes that <see cref="CountAtMost"/> may load past the ones it counts.</summary>
    public const int OverreadBytes = 32;

    public static string Name =>
        Lanes512.IsSupported ? "avx512" : Lanes256.IsSupported ? "avx2" : Lanes128.IsSupported ? "vector128" : "scalar";

    /// <summary>Finds the keys of a block that agree with the query wherever it decides a branch.</summary>
    /// <param name="codes">The block's first code. 64 bytes from there are read.</param>
    /// <param name="query">The query, from the heavy node's extent on.</param>
    /// <param name="decided">The largest code that the query decides, at most <see cref="BranchCode.MaxShort"/>.</param>
    /// <returns>A run of keys that is not empty. It lies inside the block unless the block's end mark is missing.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (int Start, int End) SearchBlock(ref readonly byte codes, ReadOnlySpan<byte> query, int decided)
    {
        if (Lanes512.IsSupported)
        {
            return VectorKernel<Vector512<byte>, Lanes512>.SearchBlock(in codes, query, decided);
        }

        if (Lanes256.IsSupported)
        {
            return VectorKernel<Vector256<byte>, Lanes256>.SearchBlock(in codes, query, decided);
        }

        return Lanes128.IsSupported
            ? VectorKernel<Vector128<byte>, Lanes128>.SearchBlock(in codes, query, decided)
            : ScalarKernel.SearchBlock(MemoryMarshal.CreateReadOnlySpan(in codes, BranchCode.BlockKeys), query, decided);
    }

    /// <summary>How many of some ascending bytes are at most the value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int CountAtMost(ref readonly byte sorted, int count, byte value)
    {
        // Directories are short, and 64 lanes would always touch a second cache line.
        if (Lanes256.IsSupported)
        {
            return VectorKernel<Vector256<byte>, Lanes256>.CountAtMost(in sorted, count, value);
        }

        return Lanes128.IsSupported
            ? VectorKernel<Vector128<byte>, Lanes128>.CountAtMost(in sorted, count, value)
            : ScalarKernel.CountAtMost(MemoryMarshal.CreateReadOnlySpan(in sorted, count), value);
    }
}
