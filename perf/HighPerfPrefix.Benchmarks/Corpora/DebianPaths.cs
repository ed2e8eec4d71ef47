using System.Text;

namespace HighPerfPrefix.Benchmarks.Corpora;

/// <summary>Every file path in the main component of this machine's Debian release, from apt's Contents lists.</summary>
internal static class DebianPaths
{
    public static PackedStrings Read()
    {
        PackedStrings lines = ReadLines();
        return PackedStrings.Generate(lines.Count, i => WithoutLastColumn(lines[i]));
    }

    /// <summary>Each line's path, and its packages as the line lists them. A path that is in two lists comes twice.</summary>
    public static (PackedStrings Paths, PackedStrings Packages) ReadPairs()
    {
        PackedStrings lines = ReadLines();
        return (PackedStrings.Generate(lines.Count, i => WithoutLastColumn(lines[i])), PackedStrings.Generate(lines.Count, i => LastColumn(lines[i])));
    }

    /// <summary>A row for each path and each package that holds it. A package is written as <c>section/name</c>.</summary>
    public static (PackedStrings Paths, PackedStrings Packages) ReadRows()
    {
        PackedStrings lines = ReadLines();
        List<(int Line, Range Package)> rows = [];
        for (int line = 0; line < lines.Count; line++)
        {
            foreach (Range package in LastColumn(lines[line]).Split((byte)','))
            {
                rows.Add((line, package));
            }
        }

        return (
            PackedStrings.Generate(rows.Count, i => WithoutLastColumn(lines[rows[i].Line])),
            PackedStrings.Generate(rows.Count, i => LastColumn(lines[rows[i].Line])[rows[i].Package]));
    }

    private static PackedStrings ReadLines()
    {
        string[] lists = ContentsLists();
        if (lists.Length == 0)
        {
            throw new BenchmarkException("apt has no Contents lists for Debian main; install apt-file and run apt-file update.");
        }

        return PackedStrings.FromLines(Tool.Capture("/usr/lib/apt/apt-helper", ["cat-file", .. lists]).Output);
    }

    // Naming the release leaves out its updates and backports, which change from week to week.
    private static string[] ContentsLists()
    {
        const string Field = "VERSION_CODENAME=";
        string? release = File.ReadLines("/etc/os-release").FirstOrDefault(line => line.StartsWith(Field, StringComparison.Ordinal))?[Field.Length..];
        (byte[] names, _) = Tool.Capture(
            "apt-get", "indextargets", "--format", "$(FILENAME)", "Identifier: Contents-deb", "Component: main", $"Codename: {release}");
        return Encoding.UTF8.GetString(names).Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }

    // A path may hold spaces; the list of packages that ends the line holds none.
    private static ReadOnlySpan<byte> WithoutLastColumn(ReadOnlySpan<byte> line) => line[..line.LastIndexOfAny(" \t"u8)].TrimEnd(" \t"u8);

    private static ReadOnlySpan<byte> LastColumn(ReadOnlySpan<byte> line) => line[(line.LastIndexOfAny(" \t"u8) + 1)..];
}
