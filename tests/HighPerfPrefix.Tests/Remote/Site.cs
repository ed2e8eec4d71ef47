using System.Collections.Concurrent;
using HighPerfPrefix.Tests.Payloads;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Remote;

/// <summary>Files by their names, which a test may replace, behind a <see cref="FaultyServer"/> and behind readers.</summary>
internal sealed class Site : IDisposable
{
    public const int FirstRead = 64 << 10, ShardCount = 5, KeysPerShard = 2000;

    public static readonly BuildOptions Whole = new() { Weighted = true, Values = ValueMode.Unique };
    public static readonly BuildOptions Paged = Whole with { Engine = IndexEngine.Paged, PageSize = 4096 };

    /// <summary>Random values make even a shard much larger than the first read. "usr/" reaches from the first shard into the last.</summary>
    public static readonly Row[] Model = Generate();

    private static readonly Lazy<Dictionary<string, byte[]>> Originals = new(BuildAll);

    private readonly TemporaryDirectory _directory = new();
    private readonly ConcurrentQueue<Read> _reads = new();

    public Site() => Server = new FaultyServer(request => Serve(request.Target.Split('?')[0]["/data/".Length..], request.Range));

    public FaultyServer Server { get; }

    public ConcurrentDictionary<string, byte[]> Files { get; } = new(Originals.Value);

    /// <summary>What was asked for, by either way.</summary>
    public Read[] Reads => [.. _reads];

    public string[] NamesRead => [.. _reads.Select(read => read.Name).Distinct().Order()];

    public Traffic Served => new(_reads.Count, _reads.Sum(read => (long)read.Length));

    /// <summary>Runs before each read is answered.</summary>
    public Action BeforeRead { get; set; }

    /// <summary>Runs in each call of a reader, with the file's name.</summary>
    public Func<string, Task> InReader { get; set; }

    public ConcurrentDictionary<IRangeReader, string> OpenShardReaders { get; } = new();

    /// <summary>A key near the end of a shard, and so beyond its first read.</summary>
    public static Row LateIn(int shard) => Model[((shard + 1) * KeysPerShard) - 100];

    public static byte[] BytesOf(StoredStructure built)
    {
        using var directory = new TemporaryDirectory();
        using (built)
        {
            built.Save(directory.PathOf("file"));
        }

        return File.ReadAllBytes(directory.PathOf("file"));
    }

    /// <summary>The way is "url", or a reader: "sync", "async" or "short".</summary>
    public RemoteFile Remote(string name, string way = "url") => way == "url"
        ? RemoteFile.FromUrl(new Uri(Server.Url.OriginalString.Replace("keys.txt", $"data/{name}", StringComparison.Ordinal)), new() { Retries = 0 })
        : RemoteFile.FromReader(new Reader(this, name, way), name);

    public PrefixIndex Open(string name, string way = "url", OpenOptions options = default) => PrefixIndex.OpenRemote(Remote(name, way), options);

    /// <summary>Writes a file to disk, with those whose names start like its own.</summary>
    public string Local(string name)
    {
        Files.Where(file => file.Key.StartsWith(name, StringComparison.Ordinal)).ToList().ForEach(file => File.WriteAllBytes(PathOf(file.Key), file.Value));
        return PathOf(name);
    }

    public string PathOf(string name) => _directory.PathOf(name);

    public void Dispose()
    {
        Server.Dispose();
        _directory.Dispose();
    }

    private static Row[] Generate()
    {
        var random = new Random(24);
        string Text(string letters, int length) => new(random.GetItems<char>(letters, length));
        return Enumerable.Range(0, ShardCount * KeysPerShard).Select(number => new Row(
            $"{(number % 10) switch { 0 => "bin", 1 => "var", _ => "usr" }}/{Text("abcdef", 3)}/{Text("abcdefgh", 3)}.{number}",
            random.Next(1000),
            Text("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/", 90))).Sorted();
    }

    private static Dictionary<string, byte[]> BuildAll()
    {
        using var directory = new TemporaryDirectory();
        string Write(string name, IEnumerable<Row> rows, BuildOptions options)
        {
            rows.Build(options, directory.PathOf(name)).Dispose();
            return directory.PathOf(name);
        }

        void Join(string name, Func<int, BuildOptions> options) => PrefixIndex.Join(
            directory.PathOf(name), Model.Chunk(KeysPerShard).Select((rows, number) => Write($"{name}-{number}", rows, options(number))),
                Indexes.Token).Dispose();

        Write("paged", Model, Paged);
        Write("levels", Model, Paged with { PageSize = 1024, PackedRootBytes = 256 });
        Write("whole", Model, Whole);
        Write("small", Model.Take(100), Paged);
        Join("shards", _ => Paged);
        Join("mixed", number => number % 2 == 0 ? Whole : Paged);
        return directory.FileNames.ToDictionary(name => name, name => File.ReadAllBytes(directory.PathOf(name)));
    }

    private byte[] Serve(string name, int[] range)
    {
        BeforeRead?.Invoke();
        byte[] file = Files.GetValueOrDefault(Uri.UnescapeDataString(name));
        _reads.Enqueue(new Read(name, range[0], Math.Max(Math.Min(range[1] + 1, file?.Length ?? 0) - range[0], 0)));
        return file;
    }

    public sealed record Read(string Name, int Offset, int Length);

    private sealed class Reader(Site site, string name, string way) : IRangeReader, IDisposable
    {
        public async ValueTask<int> ReadAsync(long offset, Memory<byte> buffer, CancellationToken cancellationToken)
        {
            // It ignores the token, as a careless reader would.
            await (site.InReader?.Invoke(name) ?? Task.CompletedTask).ConfigureAwait(way == "async" ? ConfigureAwaitOptions.ForceYielding : default);
            int wanted = way == "short" ? Math.Min(buffer.Length, offset < 100 ? 7 : 1001) : buffer.Length;
            ReadOnlyMemory<byte> file = site.Serve(Uri.EscapeDataString(name), [(int)offset, (int)offset + wanted - 1]);
            ReadOnlyMemory<byte> part = file[(int)Math.Min(offset, file.Length)..(int)Math.Min(offset + wanted, file.Length)];
            part.CopyTo(buffer);
            return part.Length;
        }

        public IRangeReader OpenShard(string relativePath)
        {
            var shard = new Reader(site, relativePath, way);
            return site.Files.ContainsKey(relativePath) && site.OpenShardReaders.TryAdd(shard, relativePath) ? shard : null;
        }

        public void Dispose() => Assert.True(site.OpenShardReaders.TryRemove(this, out _));
    }
}
