// Makes the two NuGet packages, and checks what is in them.

using System.IO.Compression;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;

// The latest release. The library must stay compatible with its package.
const string ReleasedCommit = "f0095bb";

string nugetWork = MakeAbsolute(Directory("artifacts/nuget")).FullPath;

void PackLibraryAndTool()
{
    DeleteFiles($"{Dist}/*nupkg");
    DotNet("restore", ProgramProject);
    CleanDirectory($"{nugetWork}/HighPerfPrefix.Cli");
    WriteNotices($"{nugetWork}/HighPerfPrefix.Cli/NOTICES.txt", "HighPerfPrefix.Cli", bundlesRuntime: false);

    if (HasReleasedCommit())
    {
        // Validation is skipped while its marker is newer than the assemblies, whichever baseline it last had.
        DeleteFiles("artifacts/obj/HighPerfPrefix/**/*ValidatePackage.semaphore");
        Pack("HighPerfPrefix", $"-p:PackageValidationBaselinePath={ReleasedPackage()}");
    }
    else
    {
        Say($"This checkout lacks commit {ReleasedCommit}, so the library is not compared with its release.");
        Record(passed: 0, failed: 0, skipped: 1);
        Pack("HighPerfPrefix");
    }

    KeepOnlyPublicDocs($"{Dist}/HighPerfPrefix.{ProductVersion()}.nupkg");
    Pack("HighPerfPrefix.Cli", "--no-dependencies");
}

void Pack(string project, params string[] options)
{
    string generated = $"{nugetWork}/{project}", readme = System.IO.File.ReadAllText($"src/{project}/README.md");
    EnsureDirectoryExists(generated);
    System.IO.File.WriteAllText(
        $"{generated}/README.md", ForFeed(readme, $"src/{project}", EnvironmentVariable("HPPREFIX_PAGES_URL"), EnvironmentVariable("HPPREFIX_IMAGES_URL")));
    DotNet(["pack", $"src/{project}", "--no-restore", "-o", Dist, $"-p:GeneratedPackageFiles={generated}", .. options]);
}

// A feed shows neither relative links nor relative pictures. With no address for them, a link becomes its text and a picture is left out.
string ForFeed(string markdown, string folder, string pagesUrl, string imagesUrl) =>
    Regex.Replace(markdown, @"(!?)\[([^\]]*)\]\((?!\w+:|#)([^)]+)\)", link =>
    {
        bool isPicture = link.Groups[1].Length > 0;
        string root = isPicture ? imagesUrl : pagesUrl, text = link.Groups[2].Value;
        return string.IsNullOrEmpty(root)
            ? isPicture ? "" : text
            : $"{link.Groups[1]}[{text}]({new Uri(new Uri($"{root.TrimEnd('/')}/{folder}/"), link.Groups[3].Value).AbsoluteUri})";
    });

// A shallow clone or a copy of the sources does not.
bool HasReleasedCommit() =>
    (IsOnPath("git") || IsOnPath("git.exe")) && Capture("git", "rev-parse", "--quiet", "--verify", $"{ReleasedCommit}^{{commit}}").Status == 0;

// The release is on no feed, so its package is built once from its commit.
string ReleasedPackage()
{
    string output = $"{nugetWork}/released-{ReleasedCommit}";
    if (!GetFiles($"{output}/*.nupkg").Any())
    {
        InScratchFolder(folder =>
        {
            Run("git", "archive", $"--output={folder}/sources.zip", ReleasedCommit);
            ZipFile.ExtractToDirectory($"{folder}/sources.zip", folder);
            DotNet("pack", $"{folder}/src/HighPerfPrefix", "-p:RunAnalyzers=false", "-p:EnablePackageValidation=false", "-o", output);
        });
    }

    return GetFiles($"{output}/*.nupkg").Single().FullPath;
}

void TestNuGetPackages()
{
    using ZipArchive library = ZipFile.OpenRead($"{Dist}/HighPerfPrefix.{ProductVersion()}.nupkg");
    using ZipArchive symbols = ZipFile.OpenRead($"{Dist}/HighPerfPrefix.{ProductVersion()}.snupkg");
    using ZipArchive tool = ZipFile.OpenRead($"{Dist}/HighPerfPrefix.Cli.{ProductVersion()}.nupkg");
    string TextOf(ZipArchive package, string name) => new StreamReader(package.GetEntry(name).Open()).ReadToEnd();
    string[] AssembliesOf(ZipArchive package) => [.. package.Entries.Select(entry => entry.FullName).Where(name => name.EndsWith(".dll"))];

    Check("Each assembly of the library has symbols that hold its sources", () =>
        AssembliesOf(library) is [_, ..] assemblies
        && assemblies.All(assembly => symbols.GetEntry(System.IO.Path.ChangeExtension(assembly, "pdb")) is { } entry && EmbedsItsSources(entry)));

    CheckApiDocs(library);

    Check("The packages' assemblies run on any processor", () =>
        new[] { library, tool }.All(package => AssembliesOf(package).All(assembly => RunsOnAnyProcessor(package.GetEntry(assembly)))));

    Check("The packages' readmes have no relative link", () =>
        new[] { library, tool }.All(package => !Regex.IsMatch(TextOf(package, "README.md"), @"\]\((?!https?://)|(?m)^\[.*\]: |<img|<a ")));

    Check("Given an address, each link of the packages' readmes leads to a file of the repository", () =>
        new[] { "src/HighPerfPrefix", ProgramProject }.All(folder =>
        {
            string readme = ForFeed(System.IO.File.ReadAllText($"{folder}/README.md"), folder, "https://example.org/v1", "https://example.org/v1/");
            MatchCollection links = Regex.Matches(readme, @"\]\((https://example\.org/v1/)?([^)#]*)");
            return links.Count > 0 && links.All(link => link.Groups[1].Success && FileExists(link.Groups[2].Value));
        }));

    CheckNotices("The .NET tool", TextOf(tool, "NOTICES.txt"), [.. AssembliesOf(tool).Select(System.IO.Path.GetFileNameWithoutExtension).Except(["hpprefix"])]);
}

MemoryStream SeekableCopyOf(ZipArchiveEntry entry)
{
    var bytes = new MemoryStream();
    entry.Open().CopyTo(bytes);
    bytes.Position = 0;
    return bytes;
}

// By convention, such an assembly names the 386.
bool RunsOnAnyProcessor(ZipArchiveEntry assembly) => new PEHeaders(SeekableCopyOf(assembly)).CoffHeader.Machine == Machine.I386;

bool EmbedsItsSources(ZipArchiveEntry symbols)
{
    var embeddedSource = new Guid("0E8A571B-6926-466E-B4AD-8AB04611F5FE");
    using var provider = MetadataReaderProvider.FromPortablePdbStream(SeekableCopyOf(symbols));
    MetadataReader reader = provider.GetMetadataReader();
    return reader.Documents.Count > 0 && reader.Documents.All(document =>
        reader.GetString(reader.GetDocument(document).Name).StartsWith("/_/")
        && reader.GetCustomDebugInformation(document).Any(record => reader.GetGuid(reader.GetCustomDebugInformation(record).Kind) == embeddedSource));
}
