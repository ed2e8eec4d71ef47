using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;
using HighPerfPrefix.Benchmarks.Corpora;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Applications;

/// <summary>
/// Asks a paged file of Debian's paths and their packages over HTTP. The server counts requests and bytes, each row starts from a
/// freshly opened index, and every answer must be that of the local file.
/// </summary>
internal static class RemoteRace
{
    private const int Counts = 1000, FirstAnswers = 20, ReplyDelayMilliseconds = 20;
    private const string Glob = "usr/share/doc/*/README.Debian";

    public static void Run()
    {
        using var scratch = new ScratchDirectory();
        string path = scratch.PathOf("paths.hpx");
        using PrefixIndex local = Build(path);
        using var server = new SlowServer(File.ReadAllBytes(path));
        var random = new Random(2010);
        byte[][] keys = [.. Enumerable.Range(0, Counts).Select(_ => local.GetKey(random.NextInt64(local.KeyCount)).ToArray())];
        byte[][] cut = Array.ConvertAll(keys, key => key[..random.Next(1, key.Length + 1)]);
        var prefixes = PackedStrings.Generate(Counts, i => cut[i]);

        Cost[] firsts = [.. keys[..FirstAnswers].Select(key => Measure(index => [index.Count(key)], withOpening: true))];
        Cost first = firsts.MaxBy(cost => (cost.Requests, cost.Bytes))!;
        Cost singly = Measure(index => [.. Enumerable.Range(0, Counts).Select(i => index.Count(prefixes[i]))]);
        Cost batch = Measure(index =>
        {
            long[] counts = new long[Counts];
            index.Count(prefixes.AsBatch(), counts);
            return counts;
        });
        Cost glob = Measure(index => [index.CountMatches(KeyPattern.Glob(Glob))]);

        MarkdownReport.PrintHeading("A file behind a URL");
        MarkdownReport.PrintTable(
            $"{local.KeyCount:N0} paths with their packages in {local.SizeInBytes / 1e6:F1} MB, with {ReplyDelayMilliseconds} ms added to each reply",
            [
                ["", "requests", "KB", "ms", "goal", "met"],
                Row($"opening and one count, the costliest of {FirstAnswers}", first, "2 requests, under 100 KB",
                    first is { Requests: <= 2, Bytes: < 100_000 }),
                Row(
                    $"{Counts:N0} counts, one at a time",
                    singly,
                    "under 0.6 requests and 8 KB each",
                    singly.Requests < 0.6 * Counts && singly.Bytes < 8000 * Counts),
                Row($"the same as one batch, {singly.Time / batch.Time:F1} x as fast", batch, "10 x as fast", singly.Time >= 10 * batch.Time),
                Row($"`{Glob}`", glob, "under 50 requests", glob.Requests < 50),
            ]);

        Cost Measure(Func<PrefixIndex, long[]> ask, bool withOpening = false)
        {
            Cost before = server.SoFar;
            using var remote = PrefixIndex.OpenRemote(RemoteFile.FromUrl(server.Url));
            before = withOpening ? before : server.SoFar;
            long[] answers = ask(remote);
            Cost after = server.SoFar;
            return answers.SequenceEqual(ask(local))
                ? new Cost(after.Requests - before.Requests, after.Bytes - before.Bytes, after.Time - before.Time)
                : throw new BenchmarkException("The remote file answers otherwise than the local one.");
        }
    }

    private static string[] Row(string name, Cost cost, string goal, bool isMet) =>
        [name, $"{cost.Requests:N0}", $"{cost.Bytes / 1e3:N1}", $"{cost.Time.TotalMilliseconds:N0}", goal, isMet ? "yes" : "no"];

    /// <summary>A value is the path's packages with commas between. The few paths that are in both of apt's lists keep those of the first.</summary>
    private static PrefixIndex Build(string path)
    {
        (PackedStrings paths, PackedStrings packages) = DebianPaths.ReadRows();
        using var builder = new PrefixIndexBuilder(path, new BuildOptions { Engine = IndexEngine.Paged, Values = ValueMode.First });
        for (int row = 0; row < paths.Count; row++)
        {
            ReadOnlySpan<byte> value = packages[row];
            while (row + 1 < paths.Count && paths[row + 1].SequenceEqual(paths[row]))
            {
                value = (byte[])[.. value, (byte)',', .. packages[++row]];
            }

            builder.Add(paths[row], value);
        }

        return builder.Build();
    }

    private sealed record Cost(long Requests, long Bytes, TimeSpan Time);

    /// <summary>Serves ranges of one file on loopback, over connections that stay open.</summary>
    private sealed class SlowServer : IDisposable
    {
        private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
        private readonly Stopwatch _clock = Stopwatch.StartNew();
        private readonly byte[] _file;
        private long _requests;
        private long _bytes;

        public SlowServer(byte[] file)
        {
            _file = file;
            _listener.Start();
            _ = AcceptAsync();
        }

        public Uri Url => new($"http://{_listener.LocalEndpoint}/paths.hpx");

        public Cost SoFar => new(Interlocked.Read(ref _requests), Interlocked.Read(ref _bytes), _clock.Elapsed);

        public void Dispose() => _listener.Dispose();

        private async Task AcceptAsync()
        {
            while (true)
            {
                _ = ServeAsync(await _listener.AcceptSocketAsync().ConfigureAwait(false));
            }
        }

        private async Task ServeAsync(Socket socket)
        {
            socket.NoDelay = true;
            using var stream = new NetworkStream(socket, ownsSocket: true);
            using var reader = new StreamReader(stream);
            (int first, int last) = (0, 0);
            while (await reader.ReadLineAsync().ConfigureAwait(false) is string line)
            {
                if (line.Split('=', '-') is ["Range: bytes", string from, string to])
                {
                    (first, last) = (int.Parse(from, CultureInfo.InvariantCulture), Math.Min(int.Parse(to, CultureInfo.InvariantCulture), _file.Length - 1));
                }
                else if (line.Length == 0)
                {
                    int length = last - first + 1;
                    Interlocked.Increment(ref _requests);
                    Interlocked.Add(ref _bytes, length);
                    await Task.Delay(ReplyDelayMilliseconds).ConfigureAwait(false);
                    string head = $"HTTP/1.1 206 Partial Content\r\nContent-Range: bytes {first}-{last}/{_file.Length}\r\nContent-Length: {length}\r\n\r\n";
                    await stream.WriteAsync(Encoding.ASCII.GetBytes(head)).ConfigureAwait(false);
                    await stream.WriteAsync(_file.AsMemory(first, length)).ConfigureAwait(false);
                }
            }
        }
    }
}
