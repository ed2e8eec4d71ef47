using System.Net;
using System.Net.Sockets;
using System.Text;

namespace HighPerfPrefix.Tests.Support;

/// <summary>A loopback server that gives the first requests one fault each, and later ones the range that they ask for.</summary>
internal sealed class FaultyServer : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly TaskCompletionSource _stalled = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _released = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly byte[] _content;
    private readonly string[] _faults;
    private int _requests;

    public FaultyServer(byte[] content, params string[] faults)
    {
        (_content, _faults) = (content, faults);
        _listener.Start();
        Url = new Uri($"http://user:secret@{_listener.LocalEndpoint}/keys.txt?signature=secret");
        _ = Task.Run(AcceptAsync);
    }

    public Uri Url { get; }

    public int Requests => Volatile.Read(ref _requests);

    /// <summary>Completes when a response is being held back.</summary>
    public Task Stalled => _stalled.Task;

    public void Release() => _released.TrySetResult();

    public void Dispose()
    {
        Release();
        _listener.Dispose();
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            _ = RespondAsync(await _listener.AcceptSocketAsync());
        }
    }

    private async Task RespondAsync(Socket socket)
    {
        using var stream = new NetworkStream(socket, ownsSocket: true);
        using var reader = new StreamReader(stream);
        int[] range = null;
        while (await reader.ReadLineAsync() is { Length: > 0 } header)
        {
            range = header.Split("Range: bytes=") is [_, string ends] ? Array.ConvertAll(ends.Split('-'), int.Parse) : range;
        }

        string fault = _faults.ElementAtOrDefault(Interlocked.Increment(ref _requests) - 1);
        byte[] body = _content[range[0]..(range[1] + 1)];
        body[^1] ^= (byte)(fault == "flipped bit" ? 1 : 0);
        int shift = fault == "other range" ? 1 : 0;
        string head = (int.TryParse(fault, out int status) ? $"HTTP/1.1 {status} No\r\n" : "HTTP/1.1 206 Partial Content\r\n")
            + (fault == "no range" ? "" : $"Content-Range: bytes {range[0] + shift}-{range[1]}/{_content.Length}\r\n")
            + (fault == "short body of no stated length" ? "" : $"Content-Length: {body.Length}\r\n")
            + (fault == "gzip" ? "Content-Encoding: gzip\r\n" : "")
            + "Connection: close\r\n\r\n";
        byte[] response = [.. Encoding.ASCII.GetBytes(head), .. body];
        int cut = fault switch
        {
            "stall" => 0,
            "cut head" => 20,
            "stalled body" or "short body" or "short body of no stated length" => response.Length - 1,
            _ => response.Length,
        };
        await stream.WriteAsync(response.AsMemory(0, cut));
        if (fault is "stall" or "stalled body")
        {
            _stalled.TrySetResult();
            await _released.Task;
            await stream.WriteAsync(response.AsMemory(cut));
        }
    }
}
