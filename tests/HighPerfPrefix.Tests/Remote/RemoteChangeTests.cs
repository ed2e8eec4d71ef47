using HighPerfPrefix.Engines.Sharded;
using HighPerfPrefix.Format;
using HighPerfPrefix.Tests.Damage;
using HighPerfPrefix.Tests.Payloads;
using HighPerfPrefix.Tests.Shared;
using HighPerfPrefix.Tests.Support;
using static HighPerfPrefix.Tests.Support.Indexes;

namespace HighPerfPrefix.Tests.Remote;

/// <summary>Remote files that are replaced, damaged or forged.</summary>
public class RemoteChangeTests : RemoteTest
{
    private static readonly Row[] Rows = Site.Model[..Site.KeysPerShard];
    private static readonly Row Late = Site.LateIn(0);

    public static TheoryData<string, string> ChangesAndWays =>
        [.. from change in (string[])["weight", "value", "longer", "shorter"] from way in (string[])["url", "async"] select (change, way)];

    [Theory]
    [MemberData(nameof(ChangesAndWays))]
    public async Task AReplacedPagedFileIsNeverMixed(string change, string way)
    {
        using PrefixIndex index = Site.Open("shards-0", way);
        AssertHas(index, Rows[^1]);
        Row changed = Replace("shards-0", change, Site.Paged);

        AssertHas(index, Rows[^1]);
        AssertProblem(FormatProblem.Replaced, () => index.Sum(Late.Key));
        AssertProblem(FormatProblem.Replaced, () => index.Count([Late.Key, Rows[1500].Key], new long[2]));
        AssertProblem(FormatProblem.Replaced, () => index.Search("").ToStrings());
        AssertProblem(FormatProblem.Replaced, () => index.Verify(Token));
        AssertProblem(FormatProblem.Replaced, () => index.Save(Site.PathOf("copy")));
        Assert.Equal(FormatProblem.Replaced, (await Assert.ThrowsAsync<IndexFormatException>(() => index.GetValueAsync(Late.Key, Token).AsTask())).Problem);
        using PrefixIndex again = Site.Open("shards-0", way);
        AssertHas(again, changed);
    }

    [Theory]
    [MemberData(nameof(ChangesAndWays))]
    public void AFileReplacedDuringItsDownloadIsRefused(string change, string way)
    {
        Row changed = ReplaceAfter(reads: 1, "mixed-0", change);
        AssertProblem(FormatProblem.Replaced, () => Site.Open("mixed-0", way));
        using PrefixIndex again = Site.Open("mixed-0", way);
        AssertHas(again, changed);
    }

    [Fact]
    public void ASmallFileReplacedBetweenTwoShortReadsIsRefused()
    {
        Site.Files["file"] = Site.BytesOf(Rows[..100].Build(Site.Whole));
        byte[] next = Site.BytesOf(Rows[100..210].Build(Site.Whole));
        Site.BeforeRead = () => Site.Files["file"] = Site.Reads.Length < 20 ? Site.Files["file"] : next;
        AssertProblem(FormatProblem.Replaced, () => Site.Open("file", "short"));
    }

    [Theory]
    [MemberData(nameof(ChangesAndWays))]
    public void AShardReplacedBeforeItIsOpenedIsRefused(string change, string way)
    {
        using PrefixIndex index = Site.Open("shards", way);
        Row changed = Replace("shards-0", change, Site.Paged);
        AssertProblem(FormatProblem.Replaced, () => index.Sum(Rows[1].Key));
        AssertHas(index, Site.LateIn(1));
        Assert.Equal(Site.Served, index.Traffic);

        string manifest = Site.Local("shards");
        PrefixIndex.Join(manifest, Enumerable.Range(0, Site.ShardCount).Select(shard => $"{manifest}-{shard}"), Token).Dispose();
        Site.Files["shards"] = File.ReadAllBytes(manifest);
        using PrefixIndex again = Site.Open("shards", way);
        AssertHas(again, changed);
    }

    [Fact]
    public void AManifestWithoutPinsOpensAllItsWeightedShardsAtOnce()
    {
        string folder = Repository.PathOf("tests/golden/v1");
        string[] names = ["companions/payloads-manifest-0.hpx", "companions/payloads-manifest-1.hpx", "payloads-manifest.hpx"];
        Array.ForEach(names, name => Site.Files[name] = File.ReadAllBytes(Path.Combine(folder, name)));
        using PrefixIndex local = PrefixIndex.Open(Path.Combine(folder, names[^1])), remote = Site.Open(names[^1]);
        Assert.Equal(names, Site.NamesRead);
        Assert.Equal(local.Top("", 50), remote.Top("", 50));
    }

    [Theory]
    [InlineData("paged", "url")]
    [InlineData("paged", "short")]
    [InlineData("whole", "url")]
    [InlineData("whole", "short")]
    public void DamageIsNotTakenForAReplacement(string name, string way)
    {
        byte[] sound = Site.Files[name], damaged = Site.Files[name] = [.. sound];
        damaged[damaged.Length / 2] ^= 1;
        AssertProblem(FormatProblem.Damaged, ListAll);
        Site.Files[name] = sound[..(sound.Length / 2)];
        AssertProblem(FormatProblem.Truncated, ListAll);
        Site.Files[name] = sound[..20];
        AssertProblem(FormatProblem.Truncated, ListAll);
        Site.Files[name] = TextFiles.Numbered(1000);
        AssertProblem(FormatProblem.WrongKind, ListAll);

        void ListAll()
        {
            using PrefixIndex index = Site.Open(name, way);
            index.Search("").ToStrings();
        }
    }

    [Theory]
    [InlineData("../shards-0")]
    [InlineData("a/../../shards-0")]
    [InlineData("/data/shards-0")]
    [InlineData("..\\shards-0")]
    [InlineData("C:shards-0")]
    [InlineData("")]
    [InlineData("file://LOCAL")]
    [InlineData("LOCAL")]
    [InlineData("http://OTHER/shards-0")]
    [InlineData("//OTHER/shards-0")]
    public void AManifestCannotNameAFileOutsideItsFolder(string path)
    {
        using var other = new FaultyServer(Site.Files["shards-0"]);
        path = path.Replace("LOCAL", Site.Local("shards-0"), StringComparison.Ordinal).Replace("OTHER", other.Url.Authority, StringComparison.Ordinal);
        ForgeManifest(path);
        Site.Files[path] = Site.Files["shards-0"];
        foreach (string way in (string[])["url", "sync"])
        {
            using PrefixIndex index = Site.Open("forged", way);
            AssertProblem(FormatProblem.WrongKind, () => index.Count(Late.Key));
        }

        Assert.Equal(["forged"], Site.NamesRead);
        Assert.Equal(0, other.Requests);
    }

    [Theory]
    [InlineData("%2e%2e/x", "%252e%252e/x")]
    [InlineData("x?y#z", "x%3Fy%23z")]
    [InlineData("@x\r\ny", "%40x%0D%0Ay")]
    public void AShardsPathIsEscaped(string path, string target)
    {
        ForgeManifest(path);
        Site.Files[path] = Site.Files["shards-0"];
        using PrefixIndex index = Site.Open("forged");
        AssertHas(index, Late);
        Assert.Equal($"/data/{target}?signature=secret", Site.Server.Received[^1].Target);
    }

    [Fact]
    public void ASidecarReadsOnlyTheTextBesideIt()
    {
        byte[] text = Site.Files["___text"] = TextFiles.Numbered(200);
        byte[] sidecar = Site.Files["sidecar"] = File.ReadAllBytes(TextFiles.Index(Site.PathOf("___text"), text));
        using (PrefixIndex index = Site.Open("sidecar"))
        {
            Assert.Equal(100, index.Search("0001").ToStrings().Count);
            Site.Files["___text"] = [.. text.Select(value => value == '.' ? (byte)',' : value)];
            AssertProblem(FormatProblem.Damaged, () => index.GetString(7));
        }

        AssertProblem(FormatProblem.WrongKind, () => Site.Open("sidecar", "sync"));
        "../"u8.CopyTo(sidecar.AsSpan(sidecar.AsSpan().IndexOf("___text"u8)));
        Checksums.Recompute(sidecar);
        AssertProblem(FormatProblem.WrongKind, () => Site.Open("sidecar"));
    }

    /// <summary>The rows of another version, and one that it has.</summary>
    private static (Row[] Rows, Row Changed) Version(string change)
    {
        Row changed = change switch
        {
            "weight" => Late with { Weight = Late.Weight ^ 1 },
            "value" => Late with { Value = $"{Late.Value[1..]}{Late.Value[0]}" },
            "longer" => Late with { Value = string.Concat(Site.Model[^50..].Select(row => row.Value)) },
            _ => Rows[0],
        };
        return (change == "shorter" ? Rows[..1000] : [.. Rows.Select(row => row == Late ? changed : row)], changed);
    }

    private byte[] BuildVersion(string name, string change, BuildOptions options)
    {
        byte[] next = Site.BytesOf(Version(change).Rows.Build(options));
        Assert.Equal(change is "weight" or "value", next.Length == Site.Files[name].Length);
        return next;
    }

    private Row Replace(string name, string change, BuildOptions options)
    {
        Site.Files[name] = BuildVersion(name, change, options);
        return Version(change).Changed;
    }

    private Row ReplaceAfter(int reads, string name, string change)
    {
        byte[] next = BuildVersion(name, change, Site.Whole);
        Site.BeforeRead = () => Site.Files[name] = Site.Reads.Length < reads ? Site.Files[name] : next;
        return Version(change).Changed;
    }

    private void ForgeManifest(string shardPath)
    {
        using var manifest = IndexFile.Open(Site.Files["shards"]);
        using var writer = new IndexFileWriter(Site.PathOf("forged"));
        Array.ForEach(ShardFiles.PayloadsOf(manifest), type => writer.EndSection(type));
        ShardManifest.Commit(writer, [ShardManifest.Read(manifest)[0] with { Path = shardPath }]).Dispose();
        Site.Files["forged"] = File.ReadAllBytes(Site.PathOf("forged"));
    }
}
