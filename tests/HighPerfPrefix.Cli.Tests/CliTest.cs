using System.IO.Compression;
using System.Text;

namespace HighPerfPrefix.Cli.Tests;

public sealed record Outcome(int Status, string Output, string Error = "")
{
    /// <summary>Asserts status 2 and one sentence, with a cause and a remedy, that holds every fragment.</summary>
    public void AssertRefused(params string[] fragments)
    {
        Assert.Equal(2, Status);
        Assert.Matches(@"\Ahpprefix: [^\n]+; [^\n]+\.\n\z", Error);
        Assert.All(fragments, fragment => Assert.Contains(fragment, Error, StringComparison.Ordinal));
    }

    /// <summary>Asserts status 0 and one warning of the same form.</summary>
    public void AssertWarned(params string[] fragments)
    {
        Assert.Matches(@"\Ahpprefix: warning: [^\n]+; [^\n]+\.\n\z", Error);
        Assert.Equal(0, Status);
        Assert.All(fragments, fragment => Assert.Contains(fragment, Error, StringComparison.Ordinal));
    }
}

/// <summary>A scratch folder with a small index in it, and a way to run commands in this process.</summary>
public abstract class CliTest : IDisposable
{
    protected static readonly string[] Words =
        ["-", "--weak", "-x", "/home", "@list", "apple", "apply", "apricot", "banana", "count", "true", "żółw", "\uFFFD", "😀"];

    protected CliTest() => Index = Save(Words, "words.hpx");

    protected string Folder { get; } = Directory.CreateTempSubdirectory("hpprefix-test-").FullName;

    protected string Index { get; }

    public void Dispose()
    {
        Dispose(disposing: true);
        GC.SuppressFinalize(this);
    }

    protected static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    protected static string Lines<T>(IEnumerable<T> lines) => string.Concat(lines.Select(line => $"{line}\n"));

    protected static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    protected static Outcome Run(params string[] arguments) => Run(Stream.Null, arguments);

    protected static Outcome Pipe(string input, params string[] arguments) => Run(new MemoryStream(Utf8(input)), arguments);

    protected static Outcome Run(Stream input, string[] arguments, bool terminal = false)
    {
        using MemoryStream output = new(), error = new();
        int status = Program.Run(arguments, new Shell(input, output, error, terminal));
        return new Outcome(status, Encoding.UTF8.GetString(output.ToArray()), Encoding.UTF8.GetString(error.ToArray()));
    }

    protected virtual void Dispose(bool disposing) => Directory.Delete(Folder, recursive: true);

    protected Outcome RunLine(string line) => Run([.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => word == "INDEX" ? Index : word)]);

    /// <summary>Saves a text under a name, and replaces the index with one built from it.</summary>
    protected Outcome BuildFrom(string name, string text, string options, string command = "build") =>
        Run([command, Write(name, Utf8(text)), "-o", Index, .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

    protected string PathOf(string name) => Path.Join(Folder, name);

    protected string Write(string name, byte[] content)
    {
        File.WriteAllBytes(PathOf(name), content);
        return PathOf(name);
    }

    protected string Save(IEnumerable<string> keys, string name)
    {
        using var index = PrefixIndex.Build(keys);
        index.Save(PathOf(name));
        return PathOf(name);
    }

    protected string[] FileNames() => [.. new DirectoryInfo(Folder).GetFiles().Select(file => file.Name).Order(StringComparer.Ordinal)];
}
