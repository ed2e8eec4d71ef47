#load "build/background.cake"
#load "build/processes.cake"
#load "build/packages.cake"
#load "build/tests.cake"
#load "build/http.cake"
#load "build/library.cake"
#load "build/c-tests.cake"
#load "build/program.cake"
#load "build/notices.cake"
#load "build/nuget.cake"
#load "build/api-docs.cake"
#load "build/readme.cake"
#load "build/python.cake"
#load "build/release.cake"
#load "build/benchmarks.cake"
#load "build/fuzz.cake"
#load "build/soak.cake"
#load "build/surface.cake"
#load "build/demo.cake"
#load "build/samples.cake"

const string Solution = "HighPerfPrefix.sln";
const string LibraryTests = "HighPerfPrefix.Tests";
const string Dist = "artifacts/dist";
var hpprefix = $"{Dist}/bin/hpprefix{(IsRunningOnWindows() ? ".exe" : "")}";

// The library's tests run again in a debug build and on .NET 8, but for these. They read the sources, or they are slow or
// exhaustive over code that other tests reach too. A name that does not end in Tests or * is a method's.
string[] runOnce =
[
    "*.LayerTests", "*.LineLengthTests", "*.LeakTests", "*.LargeBuildTests", "*.LimitTests", "*.SmallSetTests", "*.TriePartTests", "*.VerifyTests",
    "*.DiskFaultTests", "*.KilledWriterTests", "*.ConcurrentReaderTests", "*.DamagedChangesTests",
    "*.ChildrenAreTheDistinctCutsOfTheKeys", "*.VeryLongKeysAreWalkedWithoutRecursion", "*.AChainTwentyThousandDeepSorts",
    "*.RandomBytesTakeLittleMoreThanTheirOwnSize", "*.RealWordsGetTheirRanksInAFewBitsEach",
];

// These are about servers, threads and files, which differ between runtimes and have no assertions.
string[] notInDebug = ["*.Http*", "*.AsyncQueryTests", "*.Lifetime.*"];

// These force an engine's rare paths, which need the assertions and use nothing else of the runtime than its usual paths do.
string[] notOnNet8 = ["*.BlockedWithNoWalkTests", "*.BlockedWithShortWalkTests", "*.GrammarWithTinyBlocksTests", "*.HeavyTrieTests"];

Task("compile").Does(() => DotNet("build", Solution, "-c", "Release", "-warnaserror"));

// The compiler has run every analyzer, which leaves white space and the order of using directives.
Task("check-format").IsDependentOn("compile").Does(() => Run("dotnet", "format", Solution, "--verify-no-changes", "--no-restore", "--diagnostics", "IMPORTS"));

// The docs' examples index it. It is also the tests' sample of a real corpus, and without it they skip that test.
Task("word-list").WithCriteria(IsOnPath("apt-get")).Does(() => RequirePackages("wamerican-insane"));

// The server for the tests of remote keys. Without it they skip those tests.
Task("nginx").WithCriteria(IsOnPath("apt-get")).Does(RequireNginx);

Task("unit-tests").IsDependentOn("compile").IsDependentOn("nginx").IsDependentOn("chromium").IsDependentOn("word-list").Does(() =>
{
    // The test of the C header borrows the C compiler's own headers.
    RequireLinker();
    foreach (var project in GetFiles("tests/*.Tests/*.csproj"))
    {
        StartTests(project.GetFilenameWithoutExtension().ToString());
    }

    // Each switch takes the library down to its next kernel. This processor's own has run already.
    // The trait marks the tests whose cases drive vector code or an intrinsic such as BMI2, and so its fallback here.
    string[] switches = IsRunningOnLinux() && HostKernel() != "avx512" ? ["AVX2", "HWIntrinsic"] : ["AVX512", "AVX2", "HWIntrinsic"];
    foreach (var feature in switches)
    {
        StartTests(LibraryTests, setting: ($"DOTNET_Enable{feature}", "0"), filter: ["-trait", "Reaches=Vectors"]);
    }

    // Only a debug build checks the assertions, and it keeps them when it is optimized.
    DotNet("build", $"tests/{LibraryTests}", "-c", "Debug", "-p:Optimize=true", "-p:RunAnalyzers=false", "--no-restore");
    StartTests(LibraryTests, "debug", filter: AllBut([.. runOnce, .. notInDebug]));
});

// For everyday work: no analyzers, one run of each test, and no packages but those that a test cannot skip.
Task("quick").Does(() =>
{
    RequireLinker();
    DotNet("build", Solution, "-c", "Release", "-p:RunAnalyzers=false");
    string[] slowest = ["ProcessTests", "ConstantTimeTests", "BatchBuildTests", "LargeBuildTests", "LimitTests", "LeakTests"];
    Say($"Left to `./build.sh test`: {string.Join(", ", slowest)}");
    foreach (var project in GetFiles("tests/*.Tests/*.csproj"))
    {
        StartTests(project.GetFilenameWithoutExtension().ToString(), filter: AllBut([.. slowest.Select(name => $"*.{name}")]));
    }
});

Task("net8-tests").IsDependentOn("nginx").IsDependentOn("word-list").Does(() =>
{
    DotNet("build", $"tests/{LibraryTests}", "-c", "Release", "-p:OnNet8=true", "-p:RunAnalyzers=false", "-o", $"artifacts/bin/{LibraryTests}/net8");
    StartTests(LibraryTests, "net8", filter: AllBut([.. runOnce, .. notOnNet8]));
});

Task("native").Does(() =>
{
    RequireLinker();
    BuildProgram(Dist, hpprefix);
});

Task("c-library").WithCriteria(IsRunningOnLinux()).Does(() =>
{
    RequireLinker();
    BuildLibrary(Dist, HostIsX64() ? "linux-x64" : "linux-arm64", HostIsX64() ? X64VariantsToBuild() : ["arm64"]);
});

Task("c-host-tests").WithCriteria(IsRunningOnLinux()).IsDependentOn("c-library").Does(() =>
{
    CompileCTests("gcc", Dist);
    RunCTests("host", "gcc", HostKernel());
});

Task("c-tests").WithCriteria(IsRunningOnLinux()).IsDependentOn("c-host-tests").Does(() =>
{
    RequirePackages("g++", "make", "cmake", "pkgconf", "qemu-user");
    CheckNotices("The C library", System.IO.File.ReadAllText($"{Dist}/{LibraryNotices}"), RuntimePackage, "System.IO.Hashing", "ZstdSharp.Port");
    InBackground(TestPackageFiles);
    if (HostIsX64())
    {
        Array.ForEach(emulatedProcessors, processor => InBackground(() => RunCTests(processor.Name, "gcc", processor.Kernel, processor.Emulator)));
    }
});

Task("test-arm64").IsDependentOn("c-host-tests").Does(() =>
{
    const string Prefix = "artifacts/dist-arm64", Compiler = "aarch64-linux-gnu-gcc";
    RequirePackages("gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross", "qemu-user");
    BuildLibrary(Prefix, "linux-arm64", ["arm64"], $"-p:CppCompilerAndLinker={Compiler}", "-p:ObjCopyName=aarch64-linux-gnu-objcopy");
    CompileCTests(Compiler, Prefix);
    RunCTests("arm64", Compiler, "vector128", "qemu-aarch64", "-L", "/usr/aarch64-linux-gnu");
});

Task("wheel").WithCriteria(IsRunningOnLinux()).IsDependentOn("c-library").Does(BuildWheel);

Task("installed-wheel").WithCriteria(IsRunningOnLinux()).IsDependentOn("wheel").Does(() =>
    InstallInCleanEnvironment(wheelEnvironment, GetFiles($"{Dist}/*.whl").Single().FullPath));

Task("python-tests").WithCriteria(IsRunningOnLinux()).IsDependentOn("installed-wheel").Does(StartPythonTests);

Task("readme-examples").WithCriteria(IsRunningOnLinux())
    .IsDependentOn("native").IsDependentOn("installed-wheel").IsDependentOn("word-list").Does(RunReadmeExamples);

// The program reads untrusted files, so it must load at a random address.
Task("check-position-independence").WithCriteria(IsRunningOnLinux()).IsDependentOn("native").Does(() =>
    Check("The native program is position-independent", () =>
        OutputOf("env", "LC_ALL=C", "readelf", "--file-header", hpprefix).Any(line => line.Contains("Type:") && line.Contains("DYN"))));

Task("native-processor-tests").WithCriteria(IsRunningOnLinux() && HostIsX64()).IsDependentOn("native").Does(() =>
{
    RequirePackages("qemu-user");
    InBackground(() => TestProgramOnEachProcessor(hpprefix));
});

// The tests that drive a real process, this time against the native program.
Task("native-tests").IsDependentOn("compile").IsDependentOn("check-position-independence").IsDependentOn("native-processor-tests").Does(() =>
{
    string notices = System.IO.File.ReadAllText($"{Dist}/{ProgramNotices}");
    CheckNotices("The native program", notices, RuntimePackage, "Sylvan.Data.Csv", "System.CommandLine", "System.IO.Hashing", "ZstdSharp.Port");
    StartTests("HighPerfPrefix.Cli.Tests", setting: ("HPPREFIX_UNDER_TEST", MakeAbsolute(File(hpprefix)).FullPath), filter: ["-class", "*ProcessTests"]);
});

Task("packages").Does(PackLibraryAndTool);

Task("package-tests").IsDependentOn("packages").Does(TestNuGetPackages);

// The longest tests start first, so that none is left to run alone at the end.
Task("test").IsDependentOn("unit-tests").IsDependentOn("net8-tests").IsDependentOn("check-format").IsDependentOn("package-tests")
    .IsDependentOn("python-tests").IsDependentOn("c-tests").IsDependentOn("native-tests").IsDependentOn("readme-examples").IsDependentOn("demo");

Task("dist").IsDependentOn("native").IsDependentOn("c-library").IsDependentOn("wheel").IsDependentOn("packages");

Task("test-release").IsDependentOn("dist").IsDependentOn("package-tests").IsDependentOn("native-processor-tests").Does(TestRelease);

RunTarget(Argument("target", "test"));
