namespace HighPerfPrefix.Stores;

/// <summary>
/// Tells from the time that a batch's key reads take whether they wait for the disk, since asking the system would cost a call.
/// Threads share it with no lock: a lost update only changes for how long reads are announced.
/// </summary>
internal sealed class DiskWatch
{
    /// <summary>More than a key in memory takes with its announcement, and less than one from a disk that is kept busy.</summary>
    private const int MicrosecondsPerRead = 4;

    /// <summary>Covers an interrupt, which would make a group of few reads look slow.</summary>
    private const int SpareMicroseconds = 50;

    /// <summary>Announcing hides most of the wait that called for it, so one fast group must not end it.</summary>
    private const int GroupsAfterWait = 16;

    private int _groupsToAnnounce;

    public bool HasWaitedLately => _groupsToAnnounce > 0;

    public void RecordGroup(int reads, TimeSpan time)
    {
        if (time.TotalMicroseconds > SpareMicroseconds + (reads * MicrosecondsPerRead))
        {
            _groupsToAnnounce = GroupsAfterWait;
        }
        else if (_groupsToAnnounce is > 0 and int left)
        {
            _groupsToAnnounce = left - 1;
        }
    }
}
