namespace HighPerfPrefix.Format;

/// <summary>What a section holds. The numbers are part of the file format.</summary>
internal enum SectionType : uint
{
    TrieMeasures = 0x10,

    KeyBytes = 0x100,
    KeyOffsets = 0x101,

    BlockedHandles = 0x200,
    BlockedRecords = 0x201,

    BitVector = 0x1000,
    PackedArray = 0x1001,
    EliasFanoSequence = 0x1002,
    CompressedList = 0x1003,

    StaticFunction = 0x1010,
    CompressedFunction = 0x1011,
    RelativeDictionary = 0x1012,
    MinimalPerfectHash = 0x1013,

    ApproximateCounter = 0x1030,
}
