using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace HighPerfPrefix.Cli.Tests.Build;

/// <summary>Serves ranges of files on loopback, and counts the requests.</summary>
internal sealed class RangeServer : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private int _requests;

    /// <summary>Every path leads to the same content. With no status, a request is never answered.</summary>
    public RangeServer(byte[] content, int? status = 206)
        : this(_ => content, status)
    {
    }

    /// <summary>Serves a folder's files as they are at each request.</summary>
    public RangeServer(string folder)
        : this(name => File.Exists(Path.Join(folder, name)) ? File.ReadAllBytes(Path.Join(folder, name)) : null, status: 206)
    {
    }

    private RangeServer(Func<string, byte[]> contentOf, int? status)
    {
        _listener.Start();
        Url = $"http://{_listener.LocalEndpoint}/keys.txt?signature=secret";
        _ = Task.Run(async () =>
        {
            while (true)
            {
                _ = Serve(await _listener.AcceptSocketAsync(), contentOf, status);
            }
        });
    }

    public string Url { get; }

    public int Requests => Volatile.Read(ref _requests);

    /// <summary>The lines of all requests so far.</summary>
    public ConcurrentQueue<string> Lines { get; } = new();

    /// <summary>A URL with the word "secret" as its password and in its query.</summary>
    public string UrlOf(string name) => $"http://user:secret@{_listener.LocalEndpoint}/{name}?signature=secret";

    public void Dispose() => _listener.Dispose();

    private static byte[] Response(byte[] content, int first, int last, int status)
    {
        if (content is null)
        {
            return [.. "HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n"u8];
        }

        byte[] body = content[Math.Min(first, content.Length)..Math.Min(last + 1, content.Length)];
        string range = body is [] ? "*" : $"{first}-{first + body.Length - 1}";
        string head = $"HTTP/1.1 {(body is [] ? 416 : status)} Status\r\n"
            + $"Content-Range: bytes {range}/{content.Length}\r\nContent-Length: {body.Length}\r\n\r\n";
        return [.. Encoding.ASCII.GetBytes(head), .. body];
    }

    private async Task Serve(Socket socket, Func<string, byte[]> contentOf, int? status)
    {
        using var stream = new NetworkStream(socket, ownsSocket: true);
        using var reader = new StreamReader(stream);
        string[] range = null;
        string name = null;
        while (await reader.ReadLineAsync() is string line)
        {
            Lines.Enqueue(line);
            name = line.StartsWith("GET /", StringComparison.Ordinal) ? line.Split(' ', '?')[1] : name;
            range = line.StartsWith("Range: ", StringComparison.Ordinal) ? line.Split('=', '-') : range;
            if (status is not null && line is "" && range is [_, string first, string last])
            {
                Interlocked.Increment(ref _requests);
                await stream.WriteAsync(Response(contentOf(name), int.Parse(first, null), int.Parse(last, null), status.Value));
            }
        }
    }
}
