using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace HighPerfPrefix.Tests.Support;

/// <summary>
/// A loopback server that gives the first requests one fault each, and later ones the range that they ask for.
/// A fault is a status, a status and a Location such as "302 /other.txt", or a name from the code below. Null is no fault.
/// After a line break, a fault may go on with a header to send.
/// </summary>
internal sealed class FaultyServer : IDisposable
{
    private const string LoginPage = "<html>Sign in</html>";

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly TaskCompletionSource _stalled = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _released = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ConcurrentQueue<Request> _received = new();
    private readonly ConcurrentQueue<string> _faults;
    private readonly X509Certificate2 _certificate;
    private readonly Func<Request, byte[]> _contentFor;

    public FaultyServer(byte[] content, params string[] faults)
        : this(certificate: null, content, faults)
    {
    }

    /// <summary>With a certificate, it speaks HTTPS.</summary>
    public FaultyServer(X509Certificate2 certificate, byte[] content, params string[] faults)
        : this(certificate, _ => content, faults)
    {
    }

    /// <summary>Serves several files, or one that changes. Null is a file that is not there.</summary>
    public FaultyServer(Func<Request, byte[]> contentFor)
        : this(certificate: null, contentFor, faults: [])
    {
    }

    private FaultyServer(X509Certificate2 certificate, Func<Request, byte[]> contentFor, string[] faults)
    {
        (_certificate, _contentFor, _faults) = (certificate, contentFor, new(faults));
        _listener.Start();
        Url = new Uri($"{(certificate is null ? "http" : "https")}://user:secret@{_listener.LocalEndpoint}/keys.txt?signature=secret");
        _ = Task.Run(AcceptAsync);
    }

    public Uri Url { get; }

    public string Origin => $"{Url.Scheme}://{Url.Authority}";

    public int Requests => _received.Count;

    public Request[] Received => [.. _received];

    /// <summary>Completes when a response is being held back.</summary>
    public Task Stalled => _stalled.Task.WaitAsync(TimeSpan.FromMinutes(1));

    public void AddFaults(params string[] faults) => Array.ForEach(faults, _faults.Enqueue);

    public void Release() => _released.TrySetResult();

    public void Dispose()
    {
        Release();
        _listener.Dispose();
    }

    private static async Task<Request> ReadRequestAsync(Stream stream)
    {
        using var reader = new StreamReader(stream, leaveOpen: true);
        string[] words = (await reader.ReadLineAsync()).Split(' ');
        var request = new Request(words[0], words[1], new(StringComparer.OrdinalIgnoreCase));
        while ((await reader.ReadLineAsync()).Split(": ", 2) is [string name, string value])
        {
            request.Headers.Add(name, value);
        }

        return request;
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
        using var plain = new NetworkStream(socket, ownsSocket: true);
        using Stream stream = _certificate is null ? plain : new SslStream(plain);
        if (stream is SslStream secure)
        {
            await secure.AuthenticateAsServerAsync(_certificate);
        }

        Request request = await ReadRequestAsync(stream);
        _received.Enqueue(request);
        _faults.TryDequeue(out string fault);
        byte[] content = _contentFor(request), response = ResponseTo(request, content, fault);
        int cut = fault switch
        {
            "stall" => 0,
            "cut head" => 20,
            "200 stalled" => response.Length - content.Length,
            "stalled body" or "short body" or "short body of no stated length" => response.Length - 1,
            _ => response.Length,
        };
        await stream.WriteAsync(response.AsMemory(0, cut));
        if (fault is "stall" or "stalled body" or "200 stalled")
        {
            _stalled.TrySetResult();
            await _released.Task;
            await stream.WriteAsync(response.AsMemory(cut));
        }
    }

    private byte[] ResponseTo(Request request, byte[] content, string fault)
    {
        if (fault == "login page")
        {
            return Encoding.ASCII.GetBytes($"HTTP/1.1 200 OK\r\nContent-Type: Text/HTML; charset=utf-8\r\n\r\n{LoginPage}");
        }

        if (content is null || (fault is null or "unknown size" && request.Range?[0] >= content.Length))
        {
            string refusal = content is null ? "404 Status" : $"416 Status\r\nContent-Range: bytes */{content.Length}";
            return Encoding.ASCII.GetBytes($"HTTP/1.1 {refusal}\r\nContent-Length: 0\r\nConnection: close\r\n\r\n");
        }

        (fault, string header) = fault?.Split('\n', 2) is [string name, string line] ? (name, line + "\r\n") : (fault, "");
        fault ??= request.Range is null ? "200" : null;
        int[] range = fault is "200" or "200 stalled" ? [0, content.Length - 1] : request.Range ?? [0, 0];
        (int first, int last) = fault switch
        {
            "one byte" => (range[0], range[0]),
            "half" => (range[0], (range[0] + range[1]) / 2),
            "to the end" => (range[0], content.Length - 1),
            "other range" => (range[0] + 1, range[1]),
            _ => (range[0], Math.Min(range[1], content.Length - 1)),
        };
        byte[] body = content[first..(last + 1)];
        if (fault == "flipped bit")
        {
            body[^1] ^= 1;
        }

        string[] words = fault?.Split(' ', 2) ?? [""];
        bool hasStatus = int.TryParse(words[0], out int status);
        string unit = fault switch { "Bytes" or "BYTES" or "lines" => fault, _ => "bytes" };
        string size = fault switch { "unknown size" => "*", "other size" => $"{content.Length + 1}", _ => $"{content.Length}" };
        string head = $"HTTP/1.1 {(hasStatus ? status : 206)} Status\r\n"
            + (hasStatus && words is [_, string location] ? $"Location: {location}\r\n" : "")
            + (fault == "no range" ? "" : $"Content-Range: {unit} {first}-{last}/{size}\r\n")
            + (fault == "short body of no stated length" ? "" : $"Content-Length: {body.Length}\r\n")
            + (fault == "gzip" ? "Content-Encoding: gzip\r\n" : "")
            + (fault == "typed as HTML" ? "Content-Type: text/html\r\n" : "")
            + (fault == "own ETag" ? $"ETag: \"{Requests}\"\r\n" : "")
            + header
            + "Connection: close\r\n\r\n";
        return [.. Encoding.ASCII.GetBytes(head), .. body];
    }

    public sealed record Request(string Method, string Target, Dictionary<string, string> Headers)
    {
        /// <summary>The first and the last byte that it asks for, or null.</summary>
        public int[] Range => Headers.TryGetValue("Range", out string range) ? Array.ConvertAll(range["bytes=".Length..].Split('-'), int.Parse) : null;
    }
}
