// Runs other programs. Arguments go as a list, so none needs quoting.

using System.Diagnostics;
using System.Threading;

void Run(string program, params string[] arguments)
{
    int status = StatusOf(new ProcessStartInfo(program, arguments));
    if (status != 0)
    {
        throw new CakeException($"`{program} {string.Join(' ', arguments)}` failed with status {status}.");
    }
}

// MSBuild's own servers would outlive the build and keep its output pipe open. The compiler's does not hold the pipe, and spares each
// project its warm-up.
Environment.SetEnvironmentVariable("MSBUILDDISABLENODEREUSE", "1");
string[] quietBuild = ["--verbosity", "quiet"];

void DotNet(params string[] arguments) => Run("dotnet", [.. arguments, .. quietBuild]);

int StatusOf(ProcessStartInfo start)
{
    bool isHeld = start.RedirectStandardOutput = start.RedirectStandardError = heldOutput.Value is not null;
    using var process = Process.Start(start);
    Thread[] relays = isHeld ? [Relay(process.StandardOutput), Relay(process.StandardError)] : [];
    process.WaitForExit();

    // A program that crashes may leave a child that keeps its output open.
    Array.ForEach(relays, relay => relay.Join(TimeSpan.FromSeconds(5)));
    return process.ExitCode;
}

Thread Relay(StreamReader output)
{
    Action<string> say = Listener();
    var relay = new Thread(() =>
    {
        while (output.ReadLine() is string line)
        {
            say(line);
        }
    })
    { IsBackground = true };
    relay.Start();
    return relay;
}

string[] OutputOf(string program, params string[] arguments) => Capture(program, arguments).Lines;

(int Status, string[] Lines) Capture(string program, params string[] arguments)
{
    using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true });
    string[] lines = process.StandardOutput.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
    process.WaitForExit();
    return (process.ExitCode, lines);
}

bool IsOnPath(string program) =>
    EnvironmentVariable("PATH", "").Split(System.IO.Path.PathSeparator).Any(folder => System.IO.File.Exists($"{folder}/{program}"));
