#load "build/processes.cake"
#load "build/packages.cake"
#load "build/tests.cake"
#load "build/http.cake"
#load "build/library.cake"
#load "build/c-tests.cake"
#load "build/readme.cake"
#load "build/python.cake"
#load "build/benchmarks.cake"

const string Solution = "HighPerfPrefix.sln";
const string Dist = "artifacts/dist";
var hpprefix = $"{Dist}/bin/hpprefix{(IsRunningOnWindows() ? ".exe" : "")}";

Task("compile").Does(() => DotNet("build", Solution, "-c", "Release", "-warnaserror"));

Task("check-format").IsDependentOn("compile").Does(() => Run("dotnet", "format", Solution, "--verify-no-changes", "--no-restore"));

// The tests' sample of a real corpus. Without it they skip that test.
Task("word-list").WithCriteria(IsOnPath("apt-get")).Does(() => RequirePackages("wamerican-insane"));

// The server for the tests of remote keys. Without it they skip those tests.
Task("nginx").WithCriteria(IsOnPath("apt-get")).Does(RequireNginx);

Task("unit-tests").IsDependentOn("compile").IsDependentOn("nginx").IsDependentOn("word-list").Does(() =>
{
    // The test of the C header borrows the C compiler's own headers.
    RequireLinker();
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
    Install($"artifacts/native/{File(hpprefix).Path.GetFilename()}", hpprefix);
});

Task("c-library").WithCriteria(IsRunningOnLinux()).Does(() =>
{
    RequireLinker();
    BuildLibrary(Dist, HostIsX64() ? "linux-x64" : "linux-arm64", HostIsX64() ? x64Variants : ["arm64"]);
});

Task("c-host-tests").WithCriteria(IsRunningOnLinux()).IsDependentOn("c-library").Does(() => RunCTests("host", "gcc", Dist, HostKernel()));

Task("c-tests").WithCriteria(IsRunningOnLinux()).IsDependentOn("c-host-tests").Does(() =>
{
    RequirePackages("g++", "make", "cmake", "pkgconf", "qemu-user");
    TestPackageFiles();
    if (HostIsX64())
    {
        // The subtracted features are those that the emulator lacks and would warn of.
        RunCTests("nehalem", "gcc", Dist, "vector128", "qemu-x86_64", "-cpu", "Nehalem");
        RunCTests("haswell", "gcc", Dist, "avx2", "qemu-x86_64", "-cpu", "Haswell-noTSX,-pcid,-x2apic,-tsc-deadline,-invpcid");
    }
});

Task("test-arm64").IsDependentOn("c-host-tests").Does(() =>
{
    const string Prefix = "artifacts/dist-arm64", Compiler = "aarch64-linux-gnu-gcc";
    RequirePackages("gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross", "qemu-user");
    BuildLibrary(Prefix, "linux-arm64", ["arm64"], $"-p:CppCompilerAndLinker={Compiler}", "-p:ObjCopyName=aarch64-linux-gnu-objcopy");
    RunCTests("arm64", Compiler, Prefix, "vector128", "qemu-aarch64", "-L", "/usr/aarch64-linux-gnu");
});

Task("wheel").WithCriteria(IsRunningOnLinux()).IsDependentOn("c-library").Does(BuildWheel);

Task("installed-wheel").WithCriteria(IsRunningOnLinux()).IsDependentOn("wheel").Does(() =>
    InstallInCleanEnvironment(wheelEnvironment, GetFiles($"{Dist}/*.whl").Single().FullPath));

Task("python-tests").WithCriteria(IsRunningOnLinux()).IsDependentOn("installed-wheel").Does(() => TestPython(wheelEnvironment));

// pip clones the latest commit and builds the C library anew, which is too slow for every run.
Task("test-pip-install").Does(() =>
{
    RequirePackages("git", "python3-dev");
    InstallInCleanEnvironment($"{pythonWork}/venv-from-git", $"git+{new Uri(MakeAbsolute(Directory(".")).FullPath).AbsoluteUri}");
    TestPython($"{pythonWork}/venv-from-git");
});

Task("readme-examples").WithCriteria(IsRunningOnLinux()).IsDependentOn("native").IsDependentOn("installed-wheel").Does(RunReadmeExamples);

// The tests that drive a real process, this time against the native program.
Task("native-tests").IsDependentOn("compile").IsDependentOn("native").Does(() =>
    RunTests("HighPerfPrefix.Cli.Tests", "release", program: hpprefix));

Task("packages").Does(() =>
{
    DeleteFiles($"{Dist}/*.nupkg");
    DotNet("pack", "src/HighPerfPrefix", "-o", Dist);
    DotNet("pack", "src/HighPerfPrefix.Cli", "-o", Dist);
});

Task("test").IsDependentOn("check-format").IsDependentOn("unit-tests").IsDependentOn("native-tests").IsDependentOn("c-tests").IsDependentOn("python-tests").IsDependentOn("readme-examples");

Task("dist").IsDependentOn("native").IsDependentOn("c-library").IsDependentOn("wheel").IsDependentOn("packages");

RunTarget(Argument("target", "test"));
