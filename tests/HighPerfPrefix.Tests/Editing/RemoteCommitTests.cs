using System.Runtime.InteropServices;
using HighPerfPrefix.Format;
using HighPerfPrefix.Tests.Remote;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Editing;

/// <summary>A changed file behind a URL or a reader. "no size" is a server that does not tell a file's size, as a reader never does.</summary>
public sealed class RemoteCommitTests : RemoteTest
{
    private const string Added = "usr/new", NoSize = "no size";

    /// <summary>The changes cost one request. With no size, the slots take one and the records another.</summary>
    [Theory]
    [InlineData("paged", "url", 2)]
    [InlineData("paged", NoSize, 3)]
    [InlineData("paged", "async", 3)]
    [InlineData("whole", "url", 2)]
    [InlineData("whole", NoSize, 4)]
    [InlineData("whole", "sync", 4)]
    [InlineData("small", "url", 1)]
    [InlineData("small", NoSize, 1)]
    [InlineData("small", "sync", 1)]
    public async Task AChangedFileOpensInAFewRequests(string name, string way, int requests)
    {
        Change(name);
        using PrefixIndex local = PrefixIndex.Open(Site.PathOf(name)), remote = Open(name, way);
        Assert.Equal(requests, Site.Reads.Length);
        Assert.Equal(local.Count(Site.LateIn(3).Key), await remote.CountAsync(Site.LateIn(3).Key, Indexes.Token));
        Assert.InRange(Site.Reads.Length, requests, requests + (name == "paged" ? 1 : 0));
        Assert.Equal((true, false), (await remote.ContainsAsync(Added, Indexes.Token), await remote.ContainsAsync(Site.Model[7].Key, Indexes.Token)));
        Assert.Equal(local.Search("usr/f").ToStrings(), await remote.SearchAsync("usr/f", default, Indexes.Token).ToListAsync(Indexes.Token));
        Assert.Equal(local.GetKey(8).ToArray(), await remote.GetKeyAsync(8, Indexes.Token));
        Assert.Equal((local.KeyCount, local.Sum("usr/"), local.SizeInBytes), (remote.KeyCount, remote.Sum("usr/"), remote.SizeInBytes));
        remote.Verify(Indexes.Token);
        Assert.Equal(Site.Served, remote.Traffic);
    }

    [Theory]
    [InlineData("paged")]
    [InlineData("small")]
    public void AReaderMayBringAFewBytesAtATime(string name)
    {
        Change(name);
        using PrefixIndex remote = Open(name, "short");
        remote.Save(Site.PathOf("saved"));
        using var saved = PrefixIndex.Open(Site.PathOf("saved"));
        Assert.Equal((5, 5), (remote.Sum(Added), saved.Sum(Added)));
    }

    [Theory]
    [InlineData("paged", "url")]
    [InlineData("paged", NoSize)]
    [InlineData("paged", "sync")]
    [InlineData("whole", "url")]
    [InlineData("small", "url")]
    [InlineData("small", NoSize)]
    public void AnUploadThatStoppedWithinTheChangesIsRefused(string name, string way)
    {
        byte[] intact = Change(name);
        int slots = (int)MemoryMarshal.Read<FileHeader>(intact).FileBytes;
        foreach (int length in (int[])[slots, slots + 30, slots + CommitSlots.SizeInBytes, intact.Length - 1])
        {
            Site.Files[name] = intact[..length];

            // Without a size, a file that is too short looks like one that has become so.
            AssertProblem(name == "paged" && way == NoSize ? FormatProblem.Replaced : FormatProblem.Truncated, () => Open(name, way));
        }
    }

    [Theory]
    [InlineData("url")]
    [InlineData("sync")]
    public void OpenLatestFetchesTheNewestCommit(string way)
    {
        using PrefixIndex before = Open("paged", way);
        Change("paged");
        using PrefixIndex after = before.OpenLatest();
        Assert.Equal(5, after.Sum(Added));
    }

    [Fact]
    public void ChangesCountTowardsTheLimitOnDownloads()
    {
        Change("paged");
        RemoteFile file = Site.Remote("paged") with { MaxDownloadBytes = 100 };
        Assert.Contains("run a checkpoint", Assert.ThrowsAny<InvalidOperationException>(() => PrefixIndex.OpenRemote(file)).Message);
    }

    [Theory]
    [InlineData("url")]
    [InlineData("short")]
    public void AChangedSuggesterOpens(string way)
    {
        var history = new History("suggester");
        history.Write(Site.PathOf("suggester"), commits: 2);
        Site.Files["suggester"] = File.ReadAllBytes(Site.PathOf("suggester"));
        Assert.Equal(2, history.Check(() => history.Open(Site.Remote("suggester", way))));
    }

    private byte[] Change(string name)
    {
        using (var editor = PrefixIndexEditor.Open(Site.Local(name)))
        {
            editor.Add(Added, weight: 2, "value"u8);
            editor.Remove(Site.Model[7].Key);
            editor.Commit();
            editor.Increment(Added, 3);
            editor.Commit();
        }

        return Site.Files[name] = File.ReadAllBytes(Site.PathOf(name));
    }

    private PrefixIndex Open(string name, string way)
    {
        Site.BeforeRead = way == NoSize ? () => Site.Server.AddFaults("unknown size") : null;
        Site.BeforeRead?.Invoke();
        return Site.Open(name, way == NoSize ? "url" : way);
    }
}
