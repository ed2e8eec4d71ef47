using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace HighPerfPrefix.Format;

/// <summary>
/// The commits that follow a file's sections, up to some moment. A longer log shares a shorter one, and neither ever changes.
/// Each commit is a record: its length, its content, and a checksum that is seeded with the one before, or with the header's.
/// </summary>
/// <remarks>The records are pinned, so that a key or a value in one keeps its address as a mapped one does.</remarks>
internal sealed class CommitLog
{
    public const int MaxBytes = 1 << 30;
    public const int FrameBytes = sizeof(int) + sizeof(ulong);

    private readonly CommitLog? _earlier;

    public CommitLog(in FileHeader header) => (Newest, Checksum) = ([], header.Checksum);

    private CommitLog(CommitLog earlier, byte[] records, ulong checksum) =>
        (_earlier, Newest, Length, Checksum) = (earlier, records, earlier.Length + records.Length, checksum);

    /// <summary>The bytes of all records.</summary>
    public long Length { get; }

    /// <summary>It depends on every byte of the file.</summary>
    public ulong Checksum { get; }

    /// <summary>The records that it has beyond the log that it was made from.</summary>
    public byte[] Newest { get; }

    public static long OffsetOf(long position, in FileHeader header) => header.FileBytes + CommitSlots.SizeInBytes + position;

    public static byte[] RoomFor(int length) => GC.AllocateUninitializedArray<byte>(length, pinned: true);

    /// <summary>This log and one more commit.</summary>
    public CommitLog Then(ReadOnlySpan<byte> content)
    {
        byte[] record = RoomFor(content.Length + FrameBytes);
        BinaryPrimitives.WriteInt32LittleEndian(record, content.Length);
        content.CopyTo(record.AsSpan(sizeof(int)));
        ulong checksum = ChecksumOf(record, Checksum);
        BinaryPrimitives.WriteUInt64LittleEndian(record.AsSpan(^sizeof(ulong)), checksum);
        return new CommitLog(this, record, checksum);
    }

    /// <summary>This log and some records from a file, or null unless they are whole and follow it.</summary>
    public CommitLog? TryExtend(byte[] records)
    {
        ulong checksum = Checksum;
        for (ReadOnlySpan<byte> rest = records; !rest.IsEmpty;)
        {
            long length = rest.Length < FrameBytes ? long.MaxValue : FrameBytes + (long)BinaryPrimitives.ReadUInt32LittleEndian(rest);
            if (length > rest.Length
                || (checksum = ChecksumOf(rest[..(int)length], checksum)) != BinaryPrimitives.ReadUInt64LittleEndian(rest[((int)length - sizeof(ulong))..]))
            {
                return null;
            }

            rest = rest[(int)length..];
        }

        return records is [] ? this : new CommitLog(this, records, checksum);
    }

    /// <summary>Whether it was made from that log, and so has all its commits.</summary>
    public bool Extends(CommitLog? earlier) => earlier is not null && (PartsAfter(earlier).FirstOrDefault()?._earlier ?? this) == earlier;

    /// <summary>The content of each commit, from the first that a log which it <see cref="Extends"/> lacks.</summary>
    public IEnumerable<ArraySegment<byte>> CommitsAfter(CommitLog? earlier)
    {
        foreach (byte[] records in PartsAfter(earlier).Select(part => part.Newest))
        {
            for (int start = 0, length; start < records.Length; start += length + FrameBytes)
            {
                length = BinaryPrimitives.ReadInt32LittleEndian(records.AsSpan(start));
                yield return new ArraySegment<byte>(records, start + sizeof(int), length);
            }
        }
    }

    public CommitSlot SlotIn(in FileHeader header) => CommitSlot.Of(Length, Checksum, header);

    /// <summary>Writes the slots and the records where they lie in a file.</summary>
    public void WriteTo(PieceReader write, in FileHeader header)
    {
        write(header.FileBytes, MemoryMarshal.AsBytes([SlotIn(header), SlotIn(header)]));
        foreach (CommitLog part in PartsAfter(null))
        {
            write(OffsetOf(part._earlier!.Length, header), part.Newest);
        }
    }

    private static ulong ChecksumOf(ReadOnlySpan<byte> record, ulong before) => XxHash3.HashToUInt64(record[..^sizeof(ulong)], (long)before);

    private Stack<CommitLog> PartsAfter(CommitLog? earlier)
    {
        Stack<CommitLog> parts = [];
        for (CommitLog part = this; part != earlier && part._earlier is not null; part = part._earlier)
        {
            parts.Push(part);
        }

        return parts;
    }
}
