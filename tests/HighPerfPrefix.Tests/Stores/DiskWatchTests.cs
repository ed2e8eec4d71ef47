using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Tests.Stores;

public sealed class DiskWatchTests
{
    private static readonly TimeSpan FromMemory = TimeSpan.FromMicroseconds(10);

    [Fact]
    public void ReadsAreAnnouncedFromASlowGroupUntilManyWereFast()
    {
        var disk = new DiskWatch();
        disk.RecordGroup(reads: 64, FromMemory);
        Assert.False(disk.HasWaitedLately);

        disk.RecordGroup(reads: 64, TimeSpan.FromMilliseconds(5));
        int announced = 0;
        for (; disk.HasWaitedLately && announced < 1000; announced++)
        {
            disk.RecordGroup(reads: 64, FromMemory);
        }

        Assert.InRange(announced, 2, 100);
    }
}
