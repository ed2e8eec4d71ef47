namespace HighPerfPrefix.Benchmarks.Contenders;

/// <summary>
/// A contender that is a program of its own, by the name of its file in the peers' directory. Without a file, it is an
/// <see cref="IndexServer"/> with AVX-512 off.
/// </summary>
internal sealed record ExternalProgram(string Name, string? File, ExternalRow[] Rows)
{
    /// <summary>marisa enters twice, with the settings that give each corpus its smallest file and its fastest queries.</summary>
    public const string SmallestMarisa = "marisa, smallest", FastestMarisa = "marisa, fastest";

    public const string AutoFromC = "auto, from C";

    private static readonly ExternalRow[] LibraryRows =
        [ExternalRow.WeakLocate, ExternalRow.WeakLocate.Batched, ExternalRow.ExactCount, ExternalRow.ExactCount.Batched];

    public static IReadOnlyList<ExternalProgram> All { get; } =
    [
        new(IndexServer.Avx2, File: null, LibraryRows),
        new("C", "hpprefix-c", LibraryRows),
        new(AutoFromC, "hpprefix-c", LibraryRows[2..]) { Engine = IndexEngine.Auto },
        new("Python", "hpprefix-python",
        [
            .. LibraryRows[1..],
            new("exact count, batched from a list", ExternalAnswer.Count),
            new("two bisect calls on a list", ExternalAnswer.Count),
        ]),
        new("fst", "fst", [ExternalRow.ExactCount]) { IsPeer = true },
        new(SmallestMarisa, "marisa-smallest", [ExternalRow.FirstMatch]) { IsPeer = true },
        new(FastestMarisa, "marisa-fastest", [ExternalRow.FirstMatch]) { IsPeer = true },
        new("SQLite", "sqlite", [ExternalRow.ExactCount]) { IsPeer = true },
    ];

    /// <summary>Whether it builds a structure of its own. The others open the file of <see cref="Engine"/>.</summary>
    public bool IsPeer { get; init; }

    public IndexEngine Engine { get; init; }

    public string BuildRow => $"{Name}: build";

    /// <summary>Every name that selects it.</summary>
    public IEnumerable<string> RowNames =>
        [.. Rows.Select(row => $"{Name}: {row.Name}"), .. IsPeer ? [BuildRow, Contender.WholeSizeOf(Name)] : (string[])[]];

    public bool CanRun(ExternalFiles files) => File is null ? PrefixIndex.Kernel == "avx512" : files.Directory is not null && Path.Exists(files.PathOf(this));
}

/// <summary>Where the external programs are, if anywhere, and the corpus as the text file that they get.</summary>
internal sealed record ExternalFiles(string? Directory, string KeysFile, string? KeptDirectory = null)
{
    /// <summary>Builds a peer's structure, unless an earlier run has kept it. Returns its path, and the seconds if it was built.</summary>
    public (string Path, double? Seconds) Build(string program, string directory)
    {
        string path = PathOfStructure(program, directory);
        if (File.Exists(path))
        {
            return (path, null);
        }

        string peer = Find(program) ?? throw new BenchmarkException($"The peer {program} is missing; ./build.sh peers builds it.");
        string partial = $"{path}.partial";
        System.IO.Directory.CreateDirectory(KeptDirectory ?? directory);
        double seconds = TimedBuild.Seconds("env", [HugePageParity.ForMalloc, peer, "build", KeysFile], partial);
        File.Move(partial, path);
        return (path, seconds);
    }

    public string PathOfStructure(string program, string directory) =>
        Path.Join(KeptDirectory ?? directory, $"{Path.GetFileNameWithoutExtension(KeysFile)}.{program}");

    public string PathOf(ExternalProgram program) => Path.GetFullPath(program.File!, Path.GetFullPath(Directory!));

    public string? Find(string file) => Directory is not null && File.Exists(Path.Join(Directory, file)) ? Path.GetFullPath(Path.Join(Directory, file)) : null;
}
