// What several exports need of the generated structs.

namespace HighPerfPrefix.Native.Abi;

internal partial struct CRange
{
    public static implicit operator CRange(RankRange range) => new() { Start = (ulong)range.Start, End = (ulong)range.End };
}

internal unsafe partial struct CBytes
{
    /// <summary>Bytes that the collector does not move.</summary>
    public static CBytes InPlace(ReadOnlySpan<byte> bytes) => new() { Data = Pointers.To(bytes), Length = (nuint)bytes.Length };
}
