using System.Diagnostics;
using System.Runtime.Versioning;

namespace HighPerfPrefix.Browser.Tests;

/// <summary>What the sample does before any page is open. These tests need no browser.</summary>
public sealed class ProgramTests(Site site)
{
    [Fact]
    public void TheServerListensOnLoopback() => Assert.Equal("127.0.0.1", new Uri(site.Address).Host);

    [Theory]
    [InlineData("There is no file no-such-cities.txt.", "no-such-cities.txt")]
    [InlineData("Usage:", "--port", "65536")]
    [InlineData("Usage:", "--port")]
    public async Task ABadArgumentIsExplained(string explanation, params string[] arguments)
    {
        using var sample = new SampleProcess(arguments);
        (int status, string error) = await sample.ExitAsync();

        Assert.Equal(2, status);
        Assert.StartsWith(explanation, error);
    }

    [Fact]
    [UnsupportedOSPlatform("windows")]
    public async Task TheBuildScriptBecomesTheServerSoEndingItLeavesNothingRunning()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "build.sh needs a POSIX shell.");
        DirectoryInfo folder = Directory.CreateTempSubdirectory("hpprefix-test-");
        try
        {
            // In place of the SDK, a script that prints its process id and its arguments.
            string dotnet = Path.Combine(folder.FullName, "dotnet");
            await File.WriteAllTextAsync(dotnet, "#!/bin/sh\necho $$ \"$@\"\n", TestContext.Current.CancellationToken);
            File.SetUnixFileMode(dotnet, UnixFileMode.UserRead | UnixFileMode.UserExecute);
            var start = new ProcessStartInfo("sh", [Path.Combine(AppContext.BaseDirectory, "build.sh"), "autocomplete", "--port", "0"]);
            start.Environment["PATH"] = $"{folder.FullName}:{start.Environment["PATH"]}";
            start.RedirectStandardOutput = true;

            using var script = Process.Start(start);
            string calls = await script.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);

            Assert.Matches($@"\n{script.Id} \S+/Autocomplete\.dll --port 0\n\z", calls);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    [Fact]
    public async Task AFileOfAnotherKindIsRefusedWithItsLine()
    {
        string notCities = Path.Combine(AppContext.BaseDirectory, "wwwroot", "index.html");
        using var sample = new SampleProcess(notCities, "--port", "0");
        (int status, string error) = await sample.ExitAsync();

        Assert.Equal(2, status);
        Assert.StartsWith($"{notCities} line 1 has no population", error);
    }
}
