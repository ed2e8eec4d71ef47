using HighPerfPrefix.Format;
using HighPerfPrefix.Tests.Shared;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Golden;

/// <summary>Files of an earlier writer keep their answers. Nothing here compares them with what today's writer makes.</summary>
[Trait("Reaches", "Vectors")]
public class GoldenTests
{
    private static readonly string Folder = Repository.PathOf("tests/golden");
    private static readonly string CurrentFolder = Path.Combine(Folder, $"v{FileHeader.CurrentVersion}");
    private static readonly GoldenFile[] Catalog = [.. GoldenIndexes.All, .. GoldenParts.All, .. GoldenSuggesters.All];
    private static readonly string ChangedFolder = Path.Combine(Folder, $"v{FileHeader.VersionWithChanges}");

    public static TheoryData<string, string> Committed =>
        [.. from version in new DirectoryInfo(Folder).GetDirectories() from file in version.GetFiles("*.hpx") select (version.Name, file.Name)];

    [Theory]
    [MemberData(nameof(Committed))]
    public void AGoldenFileVerifiesAndGivesItsAnswers(string version, string name)
    {
        GoldenFile golden = Assert.Single(Catalog.Concat(GoldenChanges.All), file => file.FileName == name);
        using StoredStructure structure = golden.Open(Path.Combine(Folder, version, name));
        structure.Verify(Indexes.Token);

        string[][] sheet = [.. File.ReadLines(Path.Combine(Folder, version, golden.Sheet.FileName)).Select(line => line.Split('\t'))];
        Assert.NotEmpty(sheet);
        Assert.All(sheet, line => Assert.Equal(line[1], $"{golden.Ask(structure, line[0])}"));
    }

    [Fact]
    public void TheCurrentVersionHasEveryFileAndEverySectionType()
    {
        HashSet<SectionType> covered = [];
        foreach (GoldenFile golden in Catalog)
        {
            using var file = IndexFile.Open(Path.Combine(CurrentFolder, golden.FileName));
            Assert.Equal(FileHeader.CurrentVersion, file.Header.Version);
            covered.UnionWith(file.Sections.Select(section => section.Type));
        }

        Assert.Empty(Enum.GetValues<SectionType>().Except(covered));
    }

    [Fact]
    public void TheVersionWithChangesHasEveryFileWithSeveralCommits() => Assert.All(GoldenChanges.All, golden =>
    {
        using var file = IndexFile.Open(Path.Combine(ChangedFolder, golden.FileName));
        Assert.Equal((FileHeader.VersionWithChanges, 3), (file.Header.Version, file.Commits.CommitsAfter(null).Count()));
    });

    [Fact]
    public void TheGeneratorAddsFilesAndOverwritesNone()
    {
        using var directory = new TemporaryDirectory();
        File.WriteAllText(directory.PathOf("deep.hpx"), "promised");
        AddFiles(directory.PathOf(""), Catalog.Where(golden => golden.FileName == "deep.hpx"));
        Assert.Equal(["deep.hpx", "deep.tsv"], directory.FileNames);
        Assert.Equal("promised", File.ReadAllText(directory.PathOf("deep.hpx")));
    }

    /// <summary>The generator, which runs only on request.</summary>
    [Fact(Explicit = true)]
    public void AddMissingGoldenFiles()
    {
        Assert.True(
            AddFiles(CurrentFolder, Catalog) + AddFiles(ChangedFolder, GoldenChanges.All) > 0,
            $"{Folder} has every file, and none is ever overwritten; to test something new, add a file to the catalog.");
    }

    // Manifests and sidecars bring other files with them, so everything is written aside first.
    private static int AddFiles(string folder, IEnumerable<GoldenFile> files)
    {
        using var aside = new TemporaryDirectory();
        foreach (GoldenFile golden in files)
        {
            golden.Write(aside.PathOf(golden.FileName));
            File.WriteAllText(aside.PathOf(golden.Sheet.FileName), string.Concat(golden.Sheet.Lines().Select(line => $"{line}\n")));
        }

        string[] missing = [.. Directory.GetFiles(aside.PathOf(""), "*", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(aside.PathOf(""), path)).Where(name => !File.Exists(Path.Combine(folder, name)))];
        foreach (string name in missing)
        {
            var target = new FileInfo(Path.Combine(folder, name));
            target.Directory.Create();
            File.Copy(aside.PathOf(name), target.FullName, overwrite: false);
        }

        return missing.Length;
    }
}
