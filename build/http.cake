// The web servers on loopback: nginx, which the tests of remote files start for themselves, and a small one for the docs' examples.

using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;

// Debian starts a server when it installs one, and again at each boot. This does neither, and leaves an existing nginx as it is.
void RequireNginx()
{
    const string Policy = "/usr/sbin/policy-rc.d";
    if (FileExists("/usr/sbin/nginx"))
    {
        return;
    }

    bool addsPolicy = !FileExists(Policy);
    if (addsPolicy)
    {
        EnsureDirectoryExists("artifacts");
        System.IO.File.WriteAllText(
            "artifacts/policy-rc.d", "#!/bin/sh\n# 101 forbids the action.\n[ \"$1\" = --quiet ] && shift\n[ \"$1\" = nginx ] && exit 101\nexit 0\n");
        RunAsRoot(["install", "-m", "755", "artifacts/policy-rc.d", Policy]);
    }

    try
    {
        RequirePackages("nginx-light");
        RunAsRoot(["invoke-rc.d", "nginx", "stop"], ["update-rc.d", "nginx", "disable"]);
    }
    finally
    {
        if (addsPolicy)
        {
            RunAsRoot(["rm", Policy]);
        }
    }
}

// Serves the files of one folder until the listener is disposed.
TcpListener ServeRanges(string folder)
{
    var listener = new TcpListener(IPAddress.Loopback, 0);
    listener.Start();
    System.Threading.Tasks.Task.Run(async () =>
    {
        while (true)
        {
            Socket socket = await listener.AcceptSocketAsync();
            _ = System.Threading.Tasks.Task.Run(() => AnswerRange(socket, folder));
        }
    });
    return listener;
}

void AnswerRange(Socket socket, string folder)
{
    using var stream = new NetworkStream(socket, ownsSocket: true);
    using var reader = new StreamReader(stream);
    string request = "";
    while (reader.ReadLine() is { Length: > 0 } line)
    {
        request += $"{line}\n";
    }

    var asked = Regex.Match(request, @"(?s)^GET /([\w.-]+)[ ?].*\nRange: bytes=(\d+)-(\d+)");
    string path = $"{folder}/{asked.Groups[1].Value}", status = "404 Not Found";
    byte[] body = [];
    if (System.IO.File.Exists(path))
    {
        byte[] content = System.IO.File.ReadAllBytes(path);
        int first = int.Parse(asked.Groups[2].Value), last = Math.Min(int.Parse(asked.Groups[3].Value), content.Length - 1);
        (status, body) = ($"206 Partial Content\r\nContent-Range: bytes {first}-{last}/{content.Length}", content[first..(last + 1)]);
    }

    stream.Write([.. Encoding.ASCII.GetBytes($"HTTP/1.1 {status}\r\nContent-Length: {body.Length}\r\nConnection: close\r\n\r\n"), .. body]);
}
