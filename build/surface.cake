// Writes what is generated from the C header, and adds the interfaces' new names to the listings of what they promise.
// It removes no line: a lost name still fails.

using System.Text.RegularExpressions;

const string ExtendSurface = "HPPREFIX_EXTEND_SURFACE";

Task("surface").IsDependentOn("abi").IsDependentOn("csharp-surface").IsDependentOn("c-and-command-line-surface").IsDependentOn("python-surface");

// It goes first, since the exports may not compile without its output.
Task("abi").WithCriteria(IsRunningOnLinux()).Does(() =>
{
    RequireLinker();
    DotNet("build", "native/generator", "-c", "Release", "-o", "artifacts/generator");
    Run("dotnet", "artifacts/generator/HighPerfPrefix.Native.Generator.dll");
});

// The analyzer's complaint spells a name as the listing needs it. It is an error, so no build is ever up to date without it.
Task("csharp-surface").Does(() =>
{
    (int status, string[] output) = Capture(
        "dotnet", ["build", "src/HighPerfPrefix", "-c", "Release", "-f", "net10.0", "-p:PreferredUILang=en-US", .. quietBuild]);
    string[] added = [.. Regex.Matches(string.Join('\n', output), "error RS0016: Symbol '(.+)' is not part").Select(match => match.Groups[1].Value)];
    if (status != 0 && added is [])
    {
        throw new CakeException($"The library does not compile:\n{string.Join('\n', output)}");
    }

    System.IO.File.AppendAllText("src/HighPerfPrefix/PublicAPI.Unshipped.txt", string.Concat(added.Distinct().Select(name => $"{name}\n")));
});

// The other listings are extended by the tests that compare them.
Task("c-and-command-line-surface").IsDependentOn("csharp-surface").IsDependentOn("compile").Does(() =>
{
    RequireLinker();
    foreach (string project in new[] { "HighPerfPrefix.Native.Tests", "HighPerfPrefix.Cli.Tests" })
    {
        StartTests(project, setting: (ExtendSurface, "1"), filter: ["-method", "*KeepsItsPromisedSurface"]);
    }
});

Task("python-surface").WithCriteria(IsRunningOnLinux()).IsDependentOn("installed-wheel").Does(() =>
    RunPytest(PythonForTests($"{ExtendSurface}=1"), "interop/python/tests/test_surface.py"));
