using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;

namespace HighPerfPrefix.Benchmarks.Corpora;

/// <summary>A key set, kept as a text file with one key a line, sorted by byte and without duplicates.</summary>
internal sealed class Corpus(string name, Func<PackedStrings> readSource)
{
    public const string Cities = "/usr/share/libtimezonemap/ui/cities15000.txt";

    public static IReadOnlyList<Corpus> All { get; } =
    [
        new("english", () => WordList("american-english-insane", package: "wamerican-insane")),
        new("polish", () => WordList("polish", package: "wpolish")),
        new("paths", DebianPaths.Read),
        new("hashes", () => PackedStrings.Generate(5_000_000, HexSha1)),
        new("phrases", () => Column("/usr/share/rime-data/essay.txt", 0, package: "rime-essay")) { IsForSizeOnly = true },
        new("cities", () => Column(Cities, 1, package: "libtimezonemap-data")) { IsForSizeOnly = true },
    ];

    /// <summary>Other kinds of keys, which only test the choice that <c>auto</c> makes.</summary>
    public static IReadOnlyList<Corpus> Others { get; } =
    [
        new("german", () => WordList("ngerman", package: "wngerman")),
        new("french", () => WordList("french", package: "wfrench")),
        new("packages", () => PackedStrings.FromLines(Tool.Capture("apt-cache", "pkgnames").Output)),
        new("ids-100k", () => RandomIds(100_000)),
        new("ids-500k", () => RandomIds(500_000)),
        new("ids-3m", () => RandomIds(3_000_000)),
    ];

    /// <summary>Whether it is too small to say anything about speed. Such sets are the hardest to compress.</summary>
    public bool IsForSizeOnly { get; private init; }

    public string Name => name;

    public static Corpus Named(string name) => All.Concat(Others).Single(corpus => corpus.Name == name);

    /// <summary>Returns the path of the corpus's file, which it writes if it is missing.</summary>
    public string Prepare(string directory)
    {
        string path = Path.Combine(directory, $"{name}.txt");
        if (!File.Exists(path))
        {
            Console.Error.WriteLine($"{name}: preparing {path}");
            Directory.CreateDirectory(directory);
            string partial = $"{path}.partial";
            WriteSortedAndDistinct(readSource(), partial);
            File.Move(partial, path);
        }

        return path;
    }

    public PackedStrings Load(string directory)
    {
        string path = Prepare(directory);
        var keys = PackedStrings.FromLines(File.ReadAllBytes(path));
        bool sorted = keys.Count > 0 && Enumerable.Range(1, keys.Count - 1).All(i => keys[i - 1].SequenceCompareTo(keys[i]) < 0);
        return sorted ? keys : throw new BenchmarkException($"{path} does not hold distinct keys in byte order; delete it to have it prepared again.");
    }

    public static void WriteLines(PackedStrings keys, IEnumerable<int> order, string path)
    {
        using FileStream file = File.Create(path, bufferSize: 1 << 20);
        foreach (int key in order)
        {
            file.Write(keys[key]);
            file.WriteByte((byte)'\n');
        }
    }

    private static void WriteSortedAndDistinct(PackedStrings keys, string path)
    {
        int[] order = [.. Enumerable.Range(0, keys.Count)];
        Array.Sort(order, (left, right) => keys[left].SequenceCompareTo(keys[right]));
        WriteLines(keys, order.Where((key, i) => i == 0 || !keys[key].SequenceEqual(keys[order[i - 1]])), path);
    }

    private static PackedStrings RandomIds(int count)
    {
        var random = new Random(count);
        return PackedStrings.Generate(count, _ => random.GetItems("0123456789abcdefghijklmnopqrstuvwxyz"u8, random.Next(8, 17)));
    }

    private static PackedStrings WordList(string file, string package) => Lines($"/usr/share/dict/{file}", package);

    private static PackedStrings Column(string path, int column, string package)
    {
        PackedStrings rows = Lines(path, package);
        return PackedStrings.Generate(rows.Count, row => Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(rows[row]).Split('\t')[column]));
    }

    private static PackedStrings Lines(string path, string package) => File.Exists(path)
        ? PackedStrings.FromLines(File.ReadAllBytes(path))
        : throw new BenchmarkException($"{path} is missing; install the Debian package {package}.");

    [SuppressMessage("Security", "CA5350", Justification = "The digests are sample keys and protect nothing.")]
    private static ReadOnlySpan<byte> HexSha1(int number) =>
        Encoding.ASCII.GetBytes(Convert.ToHexStringLower(SHA1.HashData(Encoding.ASCII.GetBytes($"{number}"))));
}
