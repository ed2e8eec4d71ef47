using System.Numerics;
using HighPerfPrefix.Bits;

namespace HighPerfPrefix.Engines.Blocked.Kernels;

/// <summary>The searches of <see cref="Kernel"/> without vectors. It also serves codes too large for a byte.</summary>
internal static class ScalarKernel
{
    /// <summary>Searches the keys that the codes separate, in one pass.</summary>
    public static (int Start, int End) SearchBlock<TCode>(ReadOnlySpan<TCode> codes, ReadOnlySpan<byte> query, long decided)
        where TCode : IBinaryInteger<TCode>
    {
        int start = 0;
        int end = 0;
        uint minimumSinceStart = uint.MaxValue;
        for (int key = 0; key < codes.Length; key++)
        {
            // Only a new minimum is an ancestor of the candidate. Any other code lies in a subtree the query passed by.
            uint code = uint.CreateTruncating(codes[key]);
            if (code == Block.End)
            {
                return (start, end > start ? end : key + 1);
            }

            if (code >= minimumSinceStart || code > decided)
            {
                continue;
            }

            if (BranchCode.GoesRight(query, code))
            {
                (start, minimumSinceStart) = (key + 1, uint.MaxValue);
            }
            else
            {
                (end, minimumSinceStart) = (end > start ? end : key + 1, code);
            }
        }

        return (start, end > start ? end : codes.Length + 1);
    }
}
