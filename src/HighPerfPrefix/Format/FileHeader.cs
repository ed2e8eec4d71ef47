using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace HighPerfPrefix.Format;

/// <summary>The first 64 bytes of a file, field for field.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal struct FileHeader
{
    public const int SizeInBytes = 64;
    public const int SectionAlignmentBytes = 64;

    /// <summary>The version of every file that is built.</summary>
    public const uint CurrentVersion = 1;

    /// <summary>That of a file which goes on after <see cref="FileBytes"/>, with a <see cref="CommitLog"/>.</summary>
    public const uint VersionWithChanges = 2;

    public const ulong FrontFlag = 1;
    public const long MaxKeyCount = (1L << 36) - 1;

    /// <summary>0x89, "HPFX", CR, LF, 0x1A: a transfer in text mode changes it.</summary>
    public const ulong ExpectedMagic = 0x1A0A0D58_46504889;

    public ulong Magic;
    public uint Version;
    public uint SectionCount;
    public long FileBytes;
    public long KeyCount;
    public UInt128 KeySetId;
    public ulong Flags;
    public ulong Checksum;

    /// <summary>Whether the file starts as a <see cref="FileFront"/> does.</summary>
    public readonly bool HasFront => (Flags & FrontFlag) != 0;

    public readonly bool HasChanges => Version == VersionWithChanges;

    /// <summary>Refuses to write what no reader would open. It is the same kind of error as any other file that grows too large.</summary>
    public static void RequireRoomFor(long keyCount)
    {
        if (keyCount > MaxKeyCount)
        {
            throw new IOException($"A file cannot hold more than {MaxKeyCount} keys or rows; split them among several indexes or tables.");
        }
    }

    /// <summary>The checksum of the section table and of every field before <see cref="Checksum"/>.</summary>
    public readonly ulong ComputeChecksum(ReadOnlySpan<Section> table)
    {
        var hash = new XxHash3();
        hash.Append(MemoryMarshal.AsBytes(new ReadOnlySpan<FileHeader>(in this))[..^sizeof(ulong)]);
        hash.Append(MemoryMarshal.AsBytes(table));
        return hash.GetCurrentHashAsUInt64();
    }
}

/// <summary>One row of the section table, field for field.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Section(SectionType Type, uint Flags, long Offset, long Length, ulong Checksum)
{
    public const int SizeInBytes = 32;

    /// <summary>A reader that does not know the section's type may ignore it. Otherwise it must refuse the file.</summary>
    public const uint OptionalFlag = 1;
}
