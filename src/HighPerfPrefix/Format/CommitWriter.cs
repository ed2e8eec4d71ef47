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
    private CommitSlots _slots;
    private int _freeSlot;
    private bool _isFreeSlotWrong;
    private bool _hasWritten;
    private long _size;

    /// <summary>Takes over a file whose log has been read under the lock.</summary>
    public CommitWriter(FileLock file, FileHeader header, CommitLog log)
    {
        (_file, _path, _header, _log, _size) = (file.Handle, file.Path, header, log, RandomAccess.GetLength(file.Handle));
        _slots = ReadSlots();
        (_freeSlot, _isFreeSlotWrong) = (1 - _slots.Newest(header), !_slots.AreWhole(header));
    }

    /// <summary>Whether the slots are as this writer left them. A copy onto the file takes no lock, and leaves it the same file.</summary>
    public bool HasOwnSlots => ReadSlots() is var now && (_isFreeSlotWrong ? now[1 - _freeSlot] == _slots[1 - _freeSlot] : now == _slots);

    private long End => CommitLog.OffsetOf(_log.Length, _header);

    /// <summary>Makes a log the file's durable one: that which it has, or that and one more record. A failure leaves the old log, or says so.</summary>
    public void Write(CommitLog next)
    {
        try
        {
            MendSlot();
            if (next != _log)
            {
                Append(next);
            }
        }
        catch (Exception error) when (IsOfDisk(error))
        {
            Tidy();

            // The runtime reports a file size limit as a bad argument.
            string cause = error is ArgumentOutOfRangeException ? "File too large" : error.Message.TrimEnd('.');
            string doubt = _isFreeSlotWrong ? " Until this editor has done so, the file may show the commit that failed." : "";
            throw new IOException($"Cannot commit to {_path} ({cause}); make room or check the disk, and commit again.{doubt}", error);
        }
    }

    /// <summary>Takes back a commit that failed, and cuts off what lies after the log. It touches no file that this writer has not.</summary>
    public void Tidy()
    {
        try
        {
            if (_hasWritten && HasOwnSlots)
            {
                MendSlot();
                if (_size > End)
                {
                    RandomAccess.SetLength(_file, End);
                    _size = End;
                }
            }
        }
        catch (Exception error) when (IsOfDisk(error))
        {
            // The next commit mends the slot, and no reader looks past the log.
        }
    }

    private static bool IsOfDisk(Exception error) => error is IOException or ArgumentOutOfRangeException or UnauthorizedAccessException;

    private void Append(CommitLog next)
    {
        long end = End + next.Newest.Length;
        int spare = end > _size && _hasWritten && next.Newest.Length < SpareBytes / 16 ? SpareBytes : 0;
        (_size, _hasWritten) = (Math.Max(_size, end + spare), true);
        RandomAccess.Write(_file, spare == 0 ? next.Newest : [.. next.Newest, .. new byte[spare]], End);
        Durability.FlushContent(_file);
        Publish(next);
        _log = next;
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
        CommitSlot slot = log.SlotIn(_header);
        _isFreeSlotWrong = true;
        RandomAccess.Write(_file, MemoryMarshal.AsBytes([slot]), _header.FileBytes + (_freeSlot * CommitSlot.SizeInBytes));
        Durability.FlushContent(_file);
        _slots = _freeSlot == 0 ? _slots with { First = slot } : _slots with { Second = slot };
        (_freeSlot, _isFreeSlotWrong) = (1 - _freeSlot, false);
    }

    /// <summary>What a short file lacks is zeros.</summary>
    private CommitSlots ReadSlots()
    {
        CommitSlots slots = default;
        RandomAccess.Read(_file, MemoryMarshal.AsBytes(new Span<CommitSlots>(ref slots)), _header.FileBytes);
        return slots;
    }
}
