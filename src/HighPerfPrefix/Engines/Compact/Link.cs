using HighPerfPrefix.Bits;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Compact;

/// <summary>
/// The way from a record to a heavy child that the trie leaves out, in about 4 bytes where a slot takes 17. The first
/// byte holds the size of the child's offset and a short skip. The offset follows, and then any long skip.
/// </summary>
/// <param name="Record">The offset of the child's record. It is absolute, so equal subtrees have equal links.</param>
/// <param name="Skip">How much longer the child's extent is than its parent's: at least one byte.</param>
internal readonly record struct Link(long Record, long Skip)
{
    private const int SizeBits = 3;
    private const int LongSkip = 1 << (8 - SizeBits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Link Read(in Region records, long offset)
    {
        ulong word = records.Read<ulong>(offset);
        int recordBytes = (int)WideMath.LowBits(word, SizeBits);
        long skip = ((byte)word >> SizeBits) + 1;
        return new Link((long)WideMath.LowBits(word >> 8, 8 * recordBytes), skip < LongSkip ? skip : skip + records.Read<uint>(offset + 1 + recordBytes));
    }

    public void Write(NativeList<byte> content)
    {
        int recordBytes = (PackedBits.WidthOf((ulong)Record) + 7) / 8;
        var fields = new BitAppender(content);
        fields.Append((ulong)recordBytes, SizeBits);
        fields.Append((ulong)Math.Min(Skip, LongSkip) - 1, 8 - SizeBits);
        fields.Append((ulong)Record, 8 * recordBytes);
        if (Skip >= LongSkip)
        {
            fields.Append((ulong)(Skip - LongSkip), 8 * sizeof(uint));
        }
    }
}
