using System.Diagnostics;

namespace HighPerfPrefix.Tests.Support;

/// <summary>Runs an explicit test where it has the process to itself.</summary>
internal static class OwnProcess
{
    /// <summary>The command that starts this program.</summary>
    public static string[] Self => Path.GetFileName(Environment.ProcessPath) == "dotnet"
        ? [Environment.ProcessPath, typeof(OwnProcess).Assembly.Location]
        : [Environment.ProcessPath];

    /// <param name="method">The test's name.</param>
    /// <param name="cases">How many cases it has.</param>
    /// <param name="setUp">Commands for the bash that then becomes the process.</param>
    public static async Task AssertPassesAsync(string method, int cases, string setUp)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The process is set up with bash.");
        string[] arguments = ["-c", $"{setUp}; exec \"$@\"", "bash", .. Self, "-explicit", "only", "-method", $"*.{method}"];
        using var child = Process.Start(new ProcessStartInfo("bash", arguments) { RedirectStandardOutput = true });
        string output = await child.StandardOutput.ReadToEndAsync(Indexes.Token);
        Assert.True(output.Contains($"Total: {cases}, Errors: 0, Failed: 0, Skipped: 0, Not Run: 0", StringComparison.Ordinal), output);
    }
}
