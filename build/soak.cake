// Kills a real editor again and again, and checks what each kill left in its file.

// ./build.sh soak [--kills=1000]
Task("soak").Does(() =>
{
    DotNet("build", $"tests/{LibraryTests}", "-c", "Release", "-p:RunAnalyzers=false");
    StartTests(LibraryTests, setting: ("HPPREFIX_KILLS", $"{Argument("kills", 1000)}"), filter: ["-explicit", "only", "-method", "*.KilledWriterTests.Soak"]);
});
