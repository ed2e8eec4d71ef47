using System.Runtime.Versioning;
using System.Security.Cryptography;
using HighPerfPrefix.Tests.Payloads;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Index;

[Trait("Reaches", "Vectors")]
public sealed class BuilderTests : IDisposable
{
    private const int ManyKeys = 140_000;

    private readonly TemporaryDirectory _directory = new();

    public static MatrixTheoryData<BuildPhase, KeyStorage> PhasesAndStorages =>
        new(Enum.GetValues<BuildPhase>(), Enum.GetValues<KeyStorage>().Except([KeyStorage.External]));

    private string IndexPath => _directory.PathOf("keys.hpx");

    public void Dispose() => _directory.Dispose();

    // The suite also runs with instruction sets switched off, and each run must write these bytes.
    // A deliberate change of the format changes the digest.
    [Fact]
    public void EveryProcessorWritesTheSameBytes() => Assert.Equal(
        "EF1FF0558BA2E32163E9FBDF3827AF2C",
        Convert.ToHexString(SHA256.HashData(Indexes.BuildBytes(KeySets.RandomTree(seed: 2, count: 20_000))))[..32]);

    [Fact]
    public void BuildingInMemoryGivesTheBytesOfTheFile()
    {
        using PrefixIndex index = Indexes.Build(KeySets.Mixed.Keys);
        index.Save(IndexPath);
        Assert.Equal(Indexes.BuildBytes(KeySets.Mixed.Keys), File.ReadAllBytes(IndexPath));
    }

    [Theory]
    [InlineData("a", "b", "c")]
    [InlineData("c", "a", "b")]
    public void KeysAreCopiedSoTheCallerMayReuseItsBuffer(params string[] keys)
    {
        using var builder = new PrefixIndexBuilder(cancellationToken: Indexes.Token);
        byte[] buffer = new byte[1];
        foreach (string key in keys)
        {
            buffer[0] = (byte)key[0];
            builder.Add(buffer);
        }

        using PrefixIndex index = builder.Build();
        Assert.Equal(["a", "b", "c"], index.Search("").ToStrings());
    }

    [Fact]
    public void AnOrderErrorNamesBothKeysAndTheBuildGoesOn()
    {
        using var builder = new PrefixIndexBuilder(new BuildOptions { RequireSorted = true }, Indexes.Token);
        builder.Add("apple");
        builder.Add("pear");
        builder.Add("pear");

        KeyOrderException error = Assert.Throws<KeyOrderException>(() => builder.Add("peach"));
        Assert.Equal(KeySets.Utf8("pear"), error.Previous);
        Assert.Equal(KeySets.Utf8("peach"), error.Key);
        Assert.Equal(3, error.Position);
        Assert.Matches("\"peach\".*\"pear\"", error.Message);

        builder.Add("plum");
        using PrefixIndex index = builder.Build();
        Assert.Equal(["apple", "pear", "plum"], index.Search("").ToStrings());
    }

    [Fact]
    public void AnOrderErrorShowsWhereLongBinaryKeysPart()
    {
        byte[] stem = [.. Enumerable.Repeat((byte)'a', 100_000)];
        string message = Assert.Throws<KeyOrderException>(
            () => Indexes.Build([[.. stem, 0xFF], [.. stem, 0x01]], new BuildOptions { RequireSorted = true })).Message;
        Assert.Matches(@"a\\x01"".*a\\xFF""", message);
        Assert.InRange(message.Length, 0, 500);
    }

    [Fact]
    public void ProgressRunsThroughEveryPhaseToItsTotal()
    {
        List<BuildProgress> reports = [];
        Indexes.Build(KeySets.Numbers(ManyKeys), new BuildOptions { Progress = new Listener(reports.Add) }).Dispose();

        Assert.Equal(reports.OrderBy(report => report.Phase).ThenBy(report => report.Completed), reports);
        Assert.All(reports, report => Assert.Equal(ManyKeys, report.Total));
        Assert.All(Enum.GetValues<BuildPhase>(), phase => Assert.Equal(ManyKeys, reports.Last(report => report.Phase == phase).Completed));
        Assert.Contains(reports, report => report.Completed is > 0 and < ManyKeys);
    }

    [Theory]
    [MemberData(nameof(PhasesAndStorages))]
    public void ACancelledBuildLeavesOnlyTheOldFile(BuildPhase phase, KeyStorage storage) => AssertLeavesOnlyTheOldFile(() =>
    {
        using var cancellation = new CancellationTokenSource();
        using var builder = new PrefixIndexBuilder(
            IndexPath, new BuildOptions { KeyStorage = storage, Progress = At(phase, cancellation.Cancel) }, cancellation.Token);
        builder.AddAll(KeySets.Numbers(1_000));
        Assert.ThrowsAny<OperationCanceledException>(builder.Build);
    });

    [Theory]
    [MemberData(nameof(PhasesAndStorages))]
    public void AFailedBuildLeavesOnlyTheOldFile(BuildPhase phase, KeyStorage storage) => AssertLeavesOnlyTheOldFile(() =>
        Assert.Throws<IOException>(() => Indexes.BuildFile(
            IndexPath,
            KeySets.Numbers(1_000),
            new BuildOptions { KeyStorage = storage, Progress = At(phase, () => throw new IOException()) })));

    [Fact]
    public void AnAbandonedBuildLeavesOnlyTheOldFile() => AssertLeavesOnlyTheOldFile(() =>
    {
        using var builder = new PrefixIndexBuilder(IndexPath, cancellationToken: Indexes.Token);
        builder.AddAll(KeySets.Mixed.Keys);
    });

    // A build that is killed leaves the files as they are at that moment.
    [Theory]
    [MemberData(nameof(PhasesAndStorages))]
    public void TheOldFileIsWholeUntilTheBuildEnds(BuildPhase phase, KeyStorage storage)
    {
        File.WriteAllText(IndexPath, "old");
        string seen = null;
        Indexes.BuildFile(
            IndexPath,
            KeySets.Numbers(1_000),
            new BuildOptions { KeyStorage = storage, Progress = At(phase, () => seen = File.ReadAllText(IndexPath)) });

        Assert.Equal("old", seen);
        Assert.Equal(["keys.hpx"], _directory.FileNames);
        using var index = PrefixIndex.Open(IndexPath);
        Assert.Equal(1_000, index.KeyCount);
    }

    [Fact]
    [UnsupportedOSPlatform("windows")]
    public void APrivateIndexStaysPrivateWhileItIsReplaced()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no file modes.");
        File.WriteAllText(IndexPath, "old");
        File.SetUnixFileMode(IndexPath, UnixFileMode.UserRead);
        using var builder = new PrefixIndexBuilder(IndexPath, cancellationToken: Indexes.Token);
        Assert.Equal([UnixFileMode.UserRead, UnixFileMode.UserRead], _directory.FileNames.Select(name => File.GetUnixFileMode(_directory.PathOf(name))));

        builder.Build().Dispose();
        Assert.Equal(UnixFileMode.UserRead, File.GetUnixFileMode(IndexPath));
    }

    [Fact]
    public void CancellationStopsAnEndlessInput()
    {
        using var cancellation = new CancellationTokenSource();
        cancellation.Cancel();
        Assert.ThrowsAny<OperationCanceledException>(() => PrefixIndex.Build(Enumerable.Repeat("key", int.MaxValue), cancellationToken: cancellation.Token));
    }

    [Fact]
    public void ABuilderServesOneBuild()
    {
        var builder = new PrefixIndexBuilder(cancellationToken: Indexes.Token);
        builder.Add("key");
        using PrefixIndex index = builder.Build();
        Assert.Throws<ObjectDisposedException>(() => builder.Add("more"));
        Assert.Throws<ObjectDisposedException>(builder.Build);

        builder.Dispose();
        Assert.True(index.Contains("key"));
    }

    [Fact]
    public void BadKeysAndOptionsAreRefused()
    {
        Assert.Contains("position 1", Assert.Throws<ArgumentException>(() => Indexes.Build(["a", null])).Message);
        Assert.Contains(
            "limit",
            Assert.Throws<ArgumentException>(
                () => Indexes.Build([GC.AllocateUninitializedArray<byte>(PrefixIndexBuilder.MaxKeyLength + 1)])).Message);
        Assert.Throws<ArgumentOutOfRangeException>(() => Indexes.Build(["a"], new BuildOptions { MaxThreads = 0 }));
        Assert.Throws<ArgumentException>(() => Indexes.Build(["a"], new BuildOptions { Engine = (IndexEngine)99 }));
        Assert.Throws<ArgumentException>(() => Indexes.Build(["a"], new BuildOptions { KeyStorage = (KeyStorage)99 }));
    }

    private static Listener At(BuildPhase phase, Action action) => new(report =>
    {
        if (report.Phase == phase)
        {
            action();
        }
    });

    private void AssertLeavesOnlyTheOldFile(Action build)
    {
        File.WriteAllText(IndexPath, "old");
        build();
        Assert.Equal(["keys.hpx"], _directory.FileNames);
        Assert.Equal("old", File.ReadAllText(IndexPath));
    }

    // Progress<T> would report later, on another thread.
    private sealed class Listener(Action<BuildProgress> onReport) : IProgress<BuildProgress>
    {
        public void Report(BuildProgress value) => onReport(value);
    }
}
