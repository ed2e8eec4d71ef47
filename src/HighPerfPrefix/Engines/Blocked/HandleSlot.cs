using System.Runtime.InteropServices;

namespace HighPerfPrefix.Engines.Blocked;

/// <summary>
/// One heavy node in the <see cref="HandleTable"/>, in 16 bytes. A node that does not fit, or whose fingerprint some
/// prefix of a key shares, has a skip of 255, and its record field numbers a <see cref="WideSlot"/>.
/// </summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly struct HandleSlot
{
    public const int SizeInBytes = 16;
    public const int FingerprintBits = 24;

    /// <summary>Above any length of a key, and small enough to add to one.</summary>
    public const int Unbounded = (1 << 29) - 1;

    public const int WideSkip = byte.MaxValue;
    private const int CountBits = 24;

    private readonly uint _fingerprintAndSkip;
    private readonly uint _countAndHeadroom;
    private readonly uint _firstRank;
    private readonly uint _record;

    private HandleSlot(ulong hash, int skip, int headroom, RankRange ranks, long record)
    {
        _fingerprintAndSkip = ((uint)hash & ((1 << FingerprintBits) - 1)) | ((uint)skip << FingerprintBits);
        _countAndHeadroom = (uint)ranks.Count | ((uint)(headroom > sbyte.MaxValue ? -1 : headroom) << CountBits);
        _firstRank = (uint)ranks.Start;
        _record = (uint)record;
    }

    /// <summary>The distance from the handle to the extent.</summary>
    public int Skip => (int)(_fingerprintAndSkip >> FingerprintBits);

    /// <summary>No handle under the node is more than this much longer than its own. It spares the search a fifth of its probes.</summary>
    public int Headroom => ((int)_countAndHeadroom >> CountBits) & Unbounded;

    public RankRange Ranks => new(_firstRank, (long)_firstRank + (_countAndHeadroom & ((1 << CountBits) - 1)));

    public long Record => _record;

    public bool IsWide => Skip == WideSkip;

    public static bool Fits(int skip, in HeavyNode node) =>
        skip < WideSkip && node.Ranks.Count < 1 << CountBits && node.Ranks.Start <= uint.MaxValue && node.Record <= uint.MaxValue;

    public static HandleSlot Narrow(ulong hash, int skip, int headroom, in HeavyNode node) => new(hash, skip, headroom, node.Ranks, node.Record);

    public static HandleSlot Wide(ulong hash, int headroom, long number) => new(hash, WideSkip, headroom, default, checked((uint)number));

    public bool Matches(ulong hash, uint fingerprintMask) => ((_fingerprintAndSkip ^ (uint)hash) & fingerprintMask) == 0;
}

/// <summary>A heavy node with its handle's whole hash and 64-bit fields.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct WideSlot(ulong Hash, long Skip, RankRange Ranks, long Record);
