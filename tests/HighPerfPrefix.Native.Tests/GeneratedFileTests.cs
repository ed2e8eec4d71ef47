using HighPerfPrefix.Native.Generator;
using HighPerfPrefix.Tests.Shared;

namespace HighPerfPrefix.Native.Tests;

public class GeneratedFileTests
{
    private static readonly string Header = File.ReadAllText(Repository.PathOf(GeneratedFiles.HeaderPath));

    public GeneratedFileTests() => Assert.SkipUnless(OperatingSystem.IsLinux(), "The C library is built for Linux.");

    [Fact]
    public void TheCommittedFilesAreCurrent()
    {
        string[] stale = [.. StaleFiles(Header)];
        Assert.True(stale is [], $"These differ from the header; run `./build.sh surface`:\n{string.Join('\n', stale)}");
    }

    [Theory]
    [InlineData("char name[48];", "char name[40];", "Structs.cs")]
    [InlineData("uint32_t phase,", "uint64_t phase,", "Structs.cs")]
    [InlineData("HPPREFIX_NEWER = 10", "HPPREFIX_NEWER = 20", "Status.cs")]
    [InlineData("HPPREFIX_NO_RANK UINT64_MAX", "HPPREFIX_NO_RANK UINT32_MAX", "Constants.cs")]
    [InlineData("HPPREFIX_ENGINE_SAME =", "HPPREFIX_ENGINE_ANOTHER = 200, HPPREFIX_ENGINE_SAME =", "Constants.cs choices.h")]
    public void AChangeToTheHeaderReachesItsFiles(string original, string changed, string files) =>
        Assert.Equal(files, string.Join(' ', StaleFiles(Header.Replace(original, changed, StringComparison.Ordinal)).Select(Path.GetFileName)));

    [Theory]
    [InlineData("uint64_t start;", "uint64_t start __attribute__((aligned(32)));", "hpprefix_range")]
    [InlineData("uint64_t start;", "uint64_t start : 3;", "hpprefix_range")]
    [InlineData("typedef struct hpprefix_range", "#pragma pack(1)\ntypedef struct hpprefix_range", "hpprefix_range")]
    [InlineData("uint64_t start;", "float start;", "float")]
    [InlineData("uint64_t start;", "undeclared start;", "undeclared")]
    public void WhatCSharpCannotMirrorIsRefusedByName(string original, string changed, string culprit)
    {
        var error = Assert.Throws<InvalidDataException>(() => GeneratedFiles.From(Header.Replace(original, changed, StringComparison.Ordinal)));
        Assert.Contains(culprit, error.Message, StringComparison.Ordinal);
    }

    private static IEnumerable<string> StaleFiles(string header) =>
        GeneratedFiles.From(header).Where(file => File.ReadAllText(Repository.PathOf(file.Key)) != file.Value).Select(file => file.Key);
}
