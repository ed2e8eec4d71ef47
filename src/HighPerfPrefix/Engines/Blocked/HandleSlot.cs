using System.Runtime.InteropServices;

namespace HighPerfPrefix.Engines.Blocked;

/// <summary>
/// One word of the <see cref="HandleTable"/>: from the lowest bit, a 20-bit fingerprint of a handle's hash, 8 bits
/// for the distance from the handle to the extent, and the 36-bit offset of the node's directory. Where that is not
/// enough, the distance is 255 and the offset numbers a <see cref="WideSlot"/>.
/// </summary>
internal readonly struct HandleSlot(ulong bits)
{
    public const int FingerprintBits = 20;
    public const int WideSkip = byte.MaxValue;

    private const int TargetShift = FingerprintBits + 8;

    public ulong Bits => bits;

    public int Skip => (byte)(bits >> FingerprintBits);

    public long Target => (long)(bits >> TargetShift);

    public static bool Fits(int skip, long directory) => skip < WideSkip && directory < 1L << (64 - TargetShift);

    public static HandleSlot Create(ulong hash, int skip, long target) =>
        new((hash & ((1 << FingerprintBits) - 1)) | ((ulong)skip << FingerprintBits) | ((ulong)target << TargetShift));

    public bool Matches(ulong hash, ulong fingerprintMask) => ((bits ^ hash) & fingerprintMask) == 0;
}

/// <summary>A handle with its whole hash: one that is far from its extent, or whose fingerprint some prefix of a key shares.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct WideSlot(ulong Hash, long Directory, long Skip);
