namespace HighPerfPrefix.Benchmarks.Applications;

/// <summary>One list as each contender saves it, in a directory. Building is a step of its own, since it takes far longer than the race.</summary>
internal sealed class CatalogueFiles(string directory, string peers)
{
    public const string Field = "group";

    /// <summary>Lucene indexes the prefixes that are shorter than this setting, which trades its size for its speed.</summary>
    public const int LuceneSmallest = 0, LuceneDefault = 4, LuceneFastest = 12;

    private const int Groups = 1000;

    /// <summary>A text, a weight and a group on each line, the heaviest first.</summary>
    public string Entries => Path.Join(directory, "entries.tsv");

    public string Plain => Path.Join(directory, "plain.hpx");

    public string AnyOrder => Path.Join(directory, "any-order.hpx");

    public string Database => Path.Join(directory, "fts5.db");

    public long LuceneBytes(int setting) => new DirectoryInfo(Lucene(setting)).EnumerateFiles().Sum(file => file.Length);

    public LinePeer StartLucene() => new(Path.Join(peers, "lucene-infix"), Lucene(LuceneFastest), $"{LuceneFastest}");

    public LinePeer StartSqlite() => new(Path.Join(peers, "fts5"), Database);

    public void Build(IEnumerable<SuggesterEntry> list)
    {
        if (Directory.Exists(directory))
        {
            Directory.Delete(directory, recursive: true);
        }

        Directory.CreateDirectory(directory);
        var random = new Random(1);
        (string Text, double Weight, string Group)[] entries =
            [.. list.OrderByDescending(entry => entry.Weight).Select(entry => (entry.Text, entry.Weight, $"{random.Next(Groups)}"))];
        File.WriteAllLines(Entries, entries.Select(entry => $"{entry.Text}\t{entry.Weight}\t{entry.Group}"));
        Save(Plain, new(), entries.Select(entry => new SuggesterEntry(entry.Text, entry.Weight)));
        Save(
            AnyOrder,
            new() { AnyOrder = true, FilterFields = [Field] },
            entries.Select(entry => new SuggesterEntry(entry.Text, entry.Weight) { Filters = [(Field, entry.Group)] }));
        Tool.Capture(Path.Join(peers, "fts5"), Database, Entries);
        foreach (int setting in (int[])[LuceneSmallest, LuceneDefault, LuceneFastest])
        {
            Tool.Capture(Path.Join(peers, "lucene-infix"), Lucene(setting), $"{setting}", Entries);
        }
    }

    private static void Save(string path, SuggesterOptions options, IEnumerable<SuggesterEntry> entries)
    {
        using var builder = new SuggesterBuilder(path, options);
        foreach (SuggesterEntry entry in entries)
        {
            builder.Add(entry);
        }

        builder.Build().Dispose();
    }

    private string Lucene(int setting) => Path.Join(directory, $"lucene-{setting}");
}
