using System.Runtime.InteropServices;
using HighPerfPrefix.Files;
using Microsoft.Win32.SafeHandles;

namespace HighPerfPrefix.Format;

/// <summary>
/// Appends commits to a locked file. It writes the record and flushes, and then writes the older slot and flushes again, as LMDB does.
/// Until that slot is written the record never happened, and once it is, the record is on disk.
/// </summary>
internal sealed class CommitWriter
{
    /// <summary>A flush costs more if the file has grown, so a run of small commits grows it by so many zeros at a time.</summary>
    private const int SpareBytes = 1 << 16;

    private readonly SafeFileHandle _file;
    private readonly string _path;
    private readonly FileHeader _header;
    private CommitLog _log;
    private int _freeSlot;
    private bool _isFreeSlotWrong;
    private bool _hasAppended;
    private long _size;

    /// <summary>Takes over a file whose log has been read under the lock.</summary>
    public CommitWriter(FileLock file, FileHeader header, CommitLog log)
    {
        (_file, _path, _header, _log, _size) = (file.Handle, file.Path, header, log, RandomAccess.GetLength(file.Handle));
        CommitSlots slots = ReadSlots();
        (_freeSlot, _isFreeSlotWrong) = (1 - slots.Newest(header), !slots.AreWhole(header));
    }

    private long End => CommitLog.OffsetOf(_log.Length, _header);

    /// <summary>Makes the newest record of a log that follows this file's a durable part of it. After a failure the file has its old log.</summary>
    public void Append(CommitLog next)
    {
        try
        {
            MendSlot();
            RequireUnchanged();
            long end = End + next.Newest.Length;
            int spare = end > _size && _hasAppended && next.Newest.Length < SpareBytes / 16 ? SpareBytes : 0;
            _size = Math.Max(_size, end + spare);
            RandomAccess.Write(_file, spare == 0 ? next.Newest : [.. next.Newest, .. new byte[spare]], End);
            Durability.FlushContent(_file);
            Publish(next);
            (_log, _hasAppended) = (next, true);
        }
        catch (Exception error) when (error is (IOException and not IndexFormatException) or ArgumentOutOfRangeException or UnauthorizedAccessException)
        {
            Tidy();

            // The runtime reports a file size limit as a bad argument.
            string cause = error is ArgumentOutOfRangeException ? "File too large" : error.Message.TrimEnd('.');
            throw new IOException($"Cannot commit to {_path} ({cause}); make room or check the disk, and commit again.", error);
        }
    }

    /// <summary>Takes back a commit that failed, and cuts off what lies after the log. If that fails too, the next commit tries again.</summary>
    public void Tidy()
    {
        try
        {
            MendSlot();
            if (_size > End)
            {
                RequireUnchanged();
                RandomAccess.SetLength(_file, _size = End);
            }
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException or UnauthorizedAccessException)
        {
        }
    }

    /// <summary>The free slot may be torn, or name a commit that failed. Its record must stay until the slot is right.</summary>
    private void MendSlot()
    {
        if (_isFreeSlotWrong)
        {
            Publish(_log);
        }
    }

    private void Publish(CommitLog log)
    {
        _isFreeSlotWrong = true;
        RandomAccess.Write(_file, MemoryMarshal.AsBytes([log.SlotIn(_header)]), _header.FileBytes + (_freeSlot * CommitSlot.SizeInBytes));
        Durability.FlushContent(_file);
        (_freeSlot, _isFreeSlotWrong) = (1 - _freeSlot, false);
    }

    /// <summary>A copy onto the file takes no lock, and leaves it the same file.</summary>
    private void RequireUnchanged()
    {
        if (ReadSlots()[1 - _freeSlot] != _log.SlotIn(_header))
        {
            throw new IndexFormatException(FormatProblem.Replaced, $"{_path} was overwritten while it was being edited; open it again.");
        }
    }

    private CommitSlots ReadSlots() =>
        new CommitReader(_header, _path, (offset, buffer) => RandomAccess.Read(_file, buffer, offset) == buffer.Length).ReadSlots();
}
