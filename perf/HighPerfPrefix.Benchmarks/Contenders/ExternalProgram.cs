namespace HighPerfPrefix.Benchmarks.Contenders;

/// <summary>What a row sends back for each query: two numbers for a range, one otherwise.</summary>
internal enum ExternalAnswer
{
    Range,
    Count,
    Rank,
}

internal sealed record ExternalRow(string Name, ExternalAnswer Answer);

/// <summary>A contender that is a program of its own, by the name of its file in the peers' directory.</summary>
internal sealed record ExternalProgram(string Name, string File, ExternalRow[] Rows)
{
    public static IReadOnlyList<ExternalProgram> All { get; } =
    [
        new("fst", "fst", [new("exact count", ExternalAnswer.Count)]) { IsPeer = true },
        new("C", "hpprefix-c",
        [
            new("weak locate", ExternalAnswer.Range),
            new("weak locate, batched", ExternalAnswer.Range),
            new("exact count", ExternalAnswer.Count),
            new("exact count, batched", ExternalAnswer.Count),
        ]),
        new("Python", "hpprefix-python",
        [
            new("weak locate, batched", ExternalAnswer.Range),
            new("exact count", ExternalAnswer.Count),
            new("exact count, batched", ExternalAnswer.Count),
            new("exact count, batched from a list", ExternalAnswer.Count),
            new("two bisect calls on a list", ExternalAnswer.Count),
        ]),
    ];

    /// <summary>Whether it builds a structure of its own. The others open the blocked engine's file.</summary>
    public bool IsPeer { get; init; }

    public string NameOf(ExternalRow row) => $"{Name}: {row.Name}";
}

/// <summary>Where the external programs are, and the corpus as the text file that they get.</summary>
internal sealed record ExternalFiles(string Directory, string KeysFile)
{
    public string PathOf(ExternalProgram program) => Path.GetFullPath(program.File, Path.GetFullPath(Directory));
}
