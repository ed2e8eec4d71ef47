// Runs other programs. Arguments go as a list, so none needs quoting.

using System.Diagnostics;

void Run(string program, params string[] arguments)
{
    int status = StatusOf(new ProcessStartInfo(program, arguments));
    if (status != 0)
    {
        throw new CakeException($"`{program} {string.Join(' ', arguments)}` failed with status {status}.");
    }
}

// Build servers would outlive the build and keep its output pipe open.
void DotNet(params string[] arguments) => Run("dotnet", [.. arguments, "--verbosity", "quiet", "--disable-build-servers"]);

int StatusOf(ProcessStartInfo start)
{
    using var process = Process.Start(start);
    process.WaitForExit();
    return process.ExitCode;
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
