using System.Diagnostics.CodeAnalysis;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Hashing;

namespace HighPerfPrefix.Functions.Monotone;

/// <summary>
/// A binary z-fast trie for strings that may leave it anywhere. A handle maps to the length of its extent and to a
/// short signature of it, so a search is wrong for a few strings in a thousand, which the distributor corrects.
/// </summary>
/// <remarks>
/// It searches over the lengths of names, which are one more than those of extents and handles. That gives the root a
/// handle even if its extent is empty.
/// </remarks>
[SuppressMessage("Design", "CA1001", Justification = "Nested structures own no memory.")]
internal readonly struct SignedZFastTrie(LayoutReader layout)
{
    private const int SignatureBits = 8;

    private readonly int _longestName = (int)layout.ReadCount(CompactedTrie.LengthLimit);
    private readonly StaticFunction _extents = new(layout);

    /// <summary>What is stored under a handle.</summary>
    public static long Entry(int bitsPastHandle, ulong extentHash) => ((long)bitsPastHandle << SignatureBits) | SignatureOf(extentHash);

    /// <summary>One more than the longest extent of an inner node that is a proper prefix of the string, or 0.</summary>
    public int NameLength(in HashedString text, scoped in BitString member)
    {
        (int low, int high) = (0, (int)Math.Min(member.Length, _longestName));
        while (low < high)
        {
            int probe = FatNumbers.Fattest(low, high);
            ulong entry = _extents.ValueOf(text.HashOf(member.Prefix(probe - 1)));
            long name = probe + (long)(entry >> SignatureBits);
            if (name <= high && SignatureOf(text.HashOf(member.Prefix(name - 1))) == (byte)entry)
            {
                low = (int)name;
            }
            else
            {
                high = probe - 1;
            }
        }

        return low;
    }

    private static byte SignatureOf(ulong hash) => (byte)(hash >> (64 - SignatureBits));
}
