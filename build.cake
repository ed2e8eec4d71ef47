#load "build/processes.cake"
#load "build/packages.cake"
#load "build/tests.cake"

const string Solution = "HighPerfPrefix.sln";
const string Dist = "artifacts/dist";
const string Corpora = "artifacts/corpora";
var hpprefix = $"{Dist}/bin/hpprefix{(IsRunningOnWindows() ? ".exe" : "")}";

Task("compile").Does(() => DotNet("build", Solution, "-c", "Release", "-warnaserror"));

Task("check-format").IsDependentOn("compile").Does(() => Run("dotnet", "format", Solution, "--verify-no-changes", "--no-restore"));

// The tests' sample of a real corpus. Without it they skip that test.
Task("word-list").WithCriteria(IsOnPath("apt-get")).Does(() => RequirePackages("wamerican-insane"));

Task("unit-tests").IsDependentOn("compile").IsDependentOn("word-list").Does(() =>
{
    foreach (var project in GetFiles("tests/*.Tests/*.csproj"))
    {
        RunTests(project.GetFilenameWithoutExtension().ToString(), "release");
    }

    // Each switch takes the library down to its next kernel.
    foreach (var feature in new[] { "AVX512", "AVX2", "HWIntrinsic" })
    {
        RunTests("HighPerfPrefix.Tests", "release", disabledFeature: feature);
    }

    // Only a debug build checks the assertions.
    DotNet("build", "tests/HighPerfPrefix.Tests", "-c", "Debug", "-warnaserror");
    RunTests("HighPerfPrefix.Tests", "debug");
});

Task("native").Does(() =>
{
    RequireLinker();
    DotNet("publish", "src/HighPerfPrefix.Cli", "--use-current-runtime", "-p:Native=true", "-o", "artifacts/native");

    // A running program cannot be overwritten, but it can be replaced.
    EnsureDirectoryExists($"{Dist}/bin");
    System.IO.File.Delete(hpprefix);
    CopyFile($"artifacts/native/{File(hpprefix).Path.GetFilename()}", hpprefix);
});

// The tests that drive a real process, this time against the native program.
Task("native-tests").IsDependentOn("compile").IsDependentOn("native").Does(() =>
    RunTests("HighPerfPrefix.Cli.Tests", "release", program: hpprefix));

Task("packages").Does(() =>
{
    DeleteFiles($"{Dist}/*.nupkg");
    DotNet("pack", "src/HighPerfPrefix", "-o", Dist);
    DotNet("pack", "src/HighPerfPrefix.Cli", "-o", Dist);
});

Task("corpus-sources").Does(() =>
{
    RequirePackages("wamerican-insane", "wpolish", "apt-file", "marisa", "lz4");
    RequireContentsFiles();
});

Task("test").IsDependentOn("check-format").IsDependentOn("unit-tests").IsDependentOn("native-tests");

Task("dist").IsDependentOn("native").IsDependentOn("packages");

Task("bench").IsDependentOn("corpus-sources").IsDependentOn("native").Does(() =>
    Benchmarks("compare", "--corpora", Corpora, "--hpprefix", hpprefix));

Task("bench-kernels").Does(() => Benchmarks("kernels"));

Task("check-corpora").IsDependentOn("corpus-sources").Does(() => Benchmarks("check", "--corpora", Corpora));

RunTarget(Argument("target", "test"));

void Benchmarks(params string[] arguments)
{
    // Cake's own view of the arguments after "--" loses their order and spelling.
    var extra = Environment.GetCommandLineArgs().SkipWhile(argument => argument != "--").Skip(1);
    Run("dotnet", ["run", "-c", "Release", "--project", "perf/HighPerfPrefix.Benchmarks", "--", .. arguments, .. extra]);
}
