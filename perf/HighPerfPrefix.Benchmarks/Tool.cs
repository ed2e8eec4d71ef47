using System.ComponentModel;
using System.Diagnostics;

namespace HighPerfPrefix.Benchmarks;

/// <summary>Runs other programs.</summary>
internal static class Tool
{
    /// <summary>Returns what the program wrote to standard output and to standard error.</summary>
    public static (byte[] Output, string Errors) Capture(string program, params string[] arguments)
    {
        using Process process = Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true });
        Task<string> errors = process.StandardError.ReadToEndAsync();
        using var output = new MemoryStream();
        process.StandardOutput.BaseStream.CopyTo(output);
        process.WaitForExit();
        return process.ExitCode == 0 ? (output.ToArray(), errors.Result) : throw new BenchmarkException($"{program} failed: {errors.Result.Trim()}");
    }

    public static ProcessStartInfo Self(IEnumerable<string> arguments)
    {
        string host = Environment.ProcessPath!;
        return new(host, Path.GetFileNameWithoutExtension(host) == "dotnet" ? arguments.Prepend(typeof(Tool).Assembly.Location) : arguments);
    }

    /// <summary>Runs this program again, on this console.</summary>
    public static void RunSelf(IEnumerable<string> arguments)
    {
        using Process process = Start(Self(arguments));
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new BenchmarkException($"The measuring process ended with status {process.ExitCode}.");
        }
    }

    public static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception)
        {
            throw new BenchmarkException($"{start.FileName} cannot be started; ./build.sh bench installs all that the benchmark needs.");
        }
    }
}
