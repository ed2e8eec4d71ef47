// The header's structs: CName is hpprefix_name. One that starts with Size may gain fields at its end, with no padding.
#pragma warning disable CS0649 // C fills the fields.

namespace HighPerfPrefix.Native.Abi;

internal struct CRange
{
    public ulong Start;
    public ulong End;

    public static implicit operator CRange(RankRange range) => new() { Start = (ulong)range.Start, End = (ulong)range.End };
}

internal unsafe struct CBytes
{
    public byte* Data;
    public nuint Length;

    /// <summary>Bytes that the collector does not move.</summary>
    public static CBytes InPlace(ReadOnlySpan<byte> bytes) => new() { Data = Pointers.To(bytes), Length = (nuint)bytes.Length };
}

internal unsafe struct CBatch
{
    public byte* Data;
    public nuint Length;
    public void* Offsets;
    public nuint OffsetSize;
    public nuint Count;
}

internal unsafe struct COpenOptions
{
    public nuint Size;
    public delegate* unmanaged<void*, ulong, CBytes*, int> ReadKey;
    public void* ReadKeyContext;
    public ulong KeyCount;
    public sbyte* KeysPath;
    public sbyte* KeysUrl;
    public uint TimeoutMs;
    public uint MaxAttempts;
    public sbyte** Headers;
    public nuint HeaderCount;
}

internal unsafe struct CInfo
{
    public const int KeySetIdBytes = 32;

    public nuint Size;
    public uint FormatVersion;
    public uint Engine;
    public uint IsCompact;
    public uint KeyStorage;
    public uint Folding;
    public uint HasWeights;
    public uint HasValues;
    public uint PartCount;
    public ulong ShardCount;
    public ulong KeyCount;
    public ulong IndexBytes;
    public ulong KeyBytes;
    public ulong FileBytes;
    public ulong TrieBits;
    public ulong HollowTrieBits;
    public ulong Checksum;
    public fixed sbyte KeySetId[KeySetIdBytes];
}

internal unsafe struct CPart
{
    public const int NameBytes = 48;

    public nuint Size;
    public ulong Bytes;
    public fixed sbyte Name[NameBytes];
}

/// <summary>It has the layout of a <see cref="WeightedRank"/>.</summary>
internal struct CWeightedRank
{
    public ulong Rank;
    public ulong Weight;
}

internal struct CKeyMatch
{
    public ulong Rank;
    public nuint Length;

    public static implicit operator CKeyMatch(KeyMatch match) => new() { Rank = (ulong)match.Rank, Length = (nuint)match.Length };
}

internal unsafe struct CBuildOptions
{
    public nuint Size;
    public uint Engine;
    public uint KeyStorage;
    public uint MaxThreads;
    public uint ConstantTimeLevels;
    public delegate* unmanaged<void*, uint, ulong, ulong, int> Progress;
    public void* ProgressContext;
    public ulong MemoryLimit;
    public sbyte* TemporaryDirectory;
    public uint Weighted;
    public uint Values;
}

internal struct CChild
{
    public CBytes Name;
    public ulong Count;
    public ulong Weight;
}

internal unsafe struct CPattern
{
    public nuint Size;
    public uint Kind;
    public uint Typos;
    public CBytes Text;
    public delegate* unmanaged<void*, uint, ulong, ulong, int> Progress;
    public void* ProgressContext;
    public ulong StartRank;
}

internal unsafe struct CTokenBatch
{
    public uint* Tokens;
    public nuint Length;
    public ulong* Offsets;
    public nuint Count;
}

internal struct CSuggestion
{
    public CBytes Text;
    public CBytes Value;
    public double Weight;
    public nuint Typos;
    public nuint MatchStart;
    public nuint MatchLength;
}

internal struct CCondition
{
    public nuint Column;
    public CBytes Prefix;
}

internal struct CRowEstimate
{
    public ulong Count;
    public ulong Low;
    public ulong High;
    public ulong IsExact;

    public static implicit operator CRowEstimate(RowEstimate rows) =>
        new() { Count = (ulong)rows.Count, Low = (ulong)rows.Low, High = (ulong)rows.High, IsExact = rows.IsExact ? 1u : 0u };
}

internal struct CTrieOptions
{
    public nuint Size;
    public uint SymbolBits;
    public uint MaxThreads;
}

// The opaque types. A pointer to one is a handle, and is never followed.
internal struct CIndex;

internal struct CBuilder;

internal struct CTokenIndex;

internal struct CSuggester;

internal struct CSuggesterBuilder;

internal struct CTable;

internal struct CTableBuilder;

internal struct CTrie;

internal struct CLocator;
