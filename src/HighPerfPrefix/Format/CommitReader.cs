using System.Runtime.InteropServices;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Format;

/// <summary>Reads the <see cref="CommitLog"/> of a file while an editor may be appending to it, and never waits for that.</summary>
/// <param name="header">The file's header.</param>
/// <param name="source">The file's name in errors.</param>
/// <param name="read">Reads the file.</param>
internal readonly struct CommitReader(FileHeader header, string source, CommitReader.Reader read)
{
    private const int MaxTries = 16;

    /// <summary>Fills a buffer, or returns false if the file ends too soon.</summary>
    public delegate bool Reader(long offset, Span<byte> buffer);

    /// <summary>Reads from memory that holds a file from some offset on.</summary>
    public static bool ReadFrom(Region memory, long offset, Span<byte> buffer) =>
        offset <= memory.Length - buffer.Length && memory.Bytes(offset, buffer.Length).TryCopyTo(buffer);

    /// <summary>The newest log. If it extends a known one, only the rest is read.</summary>
    public CommitLog ReadLog(CommitLog? known = null)
    {
        for (int tries = 1; ; tries++)
        {
            CommitSlots slots = ReadSlots();
            try
            {
                return ReadLog(slots, known);
            }
            catch (IndexFormatException) when (tries < MaxTries)
            {
                // The slots may have been read as they were written, or the editor may have taken back a commit that it could not flush.
                if (ReadSlots() == slots)
                {
                    throw;
                }
            }
        }
    }

    private CommitSlots ReadSlots() => Read<CommitSlots>(header.FileBytes);

    private CommitLog ReadLog(CommitSlots slots, CommitLog? known)
    {
        CommitSlot newest = slots[slots.Newest(header)];
        CommitLog log = (newest.IsWhole(header) ? TryReadUpTo(newest, known) ?? TryReadUpTo(newest, new CommitLog(header)) : null) ?? throw Damaged();

        // A slot is written only once its record is on disk. So a torn one stands for the next record, and to ignore it could undo a commit.
        return slots.AreWhole(header)
            ? log
            : log.TryExtend(ReadRecords(log.Length, CommitLog.FrameBytes + (long)Read<uint>(CommitLog.OffsetOf(log.Length, header)))) ?? throw Damaged();
    }

    private CommitLog? TryReadUpTo(CommitSlot slot, CommitLog? known) =>
        known?.Length <= slot.Length && known.TryExtend(ReadRecords(known.Length, slot.Length - known.Length)) is { } log && log.Checksum == slot.LastChecksum
            ? log
            : null;

    private byte[] ReadRecords(long position, long length)
    {
        if (length == 0)
        {
            return [];
        }

        // The last byte comes first, so that no memory is taken on a damaged length's word.
        long offset = CommitLog.OffsetOf(position, header);
        _ = length <= CommitLog.MaxBytes - position ? Read<byte>(offset + length - 1) : throw Damaged();
        byte[] records = CommitLog.RoomFor((int)length);
        return read(offset, records) ? records : throw Truncated();
    }

    private T Read<T>(long offset)
        where T : unmanaged
    {
        T value = default;
        return read(offset, MemoryMarshal.AsBytes(new Span<T>(ref value))) ? value : throw Truncated();
    }

    private IndexFormatException Damaged() => IndexFormatException.Damaged(source, "its changes fail their checksum");

    private IndexFormatException Truncated() => new(FormatProblem.Truncated, $"{source} is truncated within its changes; restore it from a copy.");
}
