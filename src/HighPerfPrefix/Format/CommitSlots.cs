using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace HighPerfPrefix.Format;

/// <summary>Where a <see cref="CommitLog"/> ends.</summary>
/// <param name="Length">The bytes of its records.</param>
/// <param name="LastChecksum">That of its last record, or with none the header's.</param>
/// <param name="Checksum">That of these two.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct CommitSlot(long Length, ulong LastChecksum, ulong Checksum)
{
    public const int SizeInBytes = 24;

    public static CommitSlot Of(long length, ulong lastChecksum, in FileHeader header) =>
        new(length, lastChecksum, XxHash3.HashToUInt64(MemoryMarshal.AsBytes([(ulong)length, lastChecksum]), (long)header.Checksum));

    public bool IsWhole(in FileHeader header) => this == Of(Length, LastChecksum, header);
}

/// <summary>The two slots between a file's sections and its records. Commits write them in turn, so a crash can tear only one.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct CommitSlots(CommitSlot First, CommitSlot Second)
{
    public const int SizeInBytes = 2 * CommitSlot.SizeInBytes;

    public CommitSlot this[int number] => number == 0 ? First : Second;

    /// <summary>The number of the slot to trust, if either is whole. The next commit writes the other.</summary>
    public int Newest(in FileHeader header) => Second.IsWhole(header) && (!First.IsWhole(header) || Second.Length > First.Length) ? 1 : 0;

    public bool AreWhole(in FileHeader header) => First.IsWhole(header) && Second.IsWhole(header);
}
