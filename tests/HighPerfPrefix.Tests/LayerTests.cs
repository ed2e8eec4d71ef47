using System.Text.RegularExpressions;
using HighPerfPrefix.Tests.Shared;

namespace HighPerfPrefix.Tests;

/// <summary>
/// Holds the library to the order of folders in docs/architecture.md. It reads the source, since public types of every
/// folder share one namespace.
/// </summary>
public sealed class LayerTests
{
    private static readonly string Tables = File.ReadAllText(Repository.PathOf("docs/architecture.md")).Split("\n## ")[1];
    private static readonly List<string> Order = Captures(Tables, @"^\| `(\w+)/` \|");

    // Each engine, and those whose folders it may use.
    private static readonly Dictionary<string, List<string>> Engines = Captures(Tables, @"^(\| `\w+` \|.*)").Select(row => row.Split('|'))
        .ToDictionary(cells => cells[1].Trim(' ', '`'), cells => Captures(cells[1] + cells[3], @"`(\w+)`"));

    [Fact]
    public void NoFolderUsesATypeOfALaterOne()
    {
        string library = Repository.PathOf("src/HighPerfPrefix");
        SourceFile[] files = [.. Directory.EnumerateFiles(library, "*.cs", SearchOption.AllDirectories)
            .Select(path => new SourceFile(Path.GetRelativePath(library, path), File.ReadAllText(path)))];

        Assert.Equal(Order.Order(), files.Select(file => file.Folder).Distinct().Order());
        Assert.Equal(Engines.Keys.Order(), files.Select(file => file.Engine).OfType<string>().Distinct().Order());
        Assert.Empty(Faults(files));
    }

    [Theory]
    [InlineData("Late field;", true)]
    [InlineData("string text = $\"{Late.Name}\";", true)]
    [InlineData("HighPerfPrefix.Late field;", true)]
    [InlineData("string text = \"Late\"; // Late", false)]
    [InlineData("enum Kind { Late } Kind kind = Kind.Late;", false)]
    public void OnlyCodeCountsAsAUse(string members, bool isFault)
    {
        SourceFile early = new(Path.Combine("Memory", "Early.cs"), $"namespace HighPerfPrefix.Memory;\ninternal class Early {{ {members} }}");
        SourceFile late = new(Path.Combine("Index", "Late.cs"), "namespace HighPerfPrefix;\npublic class Late { Early field; }");

        Assert.Equal(isFault, Faults([early, late]).Any());
    }

    [Theory]
    [InlineData("Engines/Compact", false)]
    [InlineData("Engines/Blocked/Kernels", false)]
    [InlineData("Engines/Grammar", true)]
    [InlineData("Engines/Heavy", true)]
    [InlineData("Engines", true)]
    [InlineData("Queries", false)]
    public void AnEngineUsesOnlyThoseThatItBuildsOn(string folder, bool isFault)
    {
        SourceFile user = new(Path.Combine([.. folder.Split('/'), "User.cs"]), "namespace HighPerfPrefix;\ninternal class User { Used field; }");
        SourceFile used = new(Path.Combine("Engines", "Blocked", "Used.cs"), "namespace HighPerfPrefix;\npublic class Used { }");

        Assert.Equal(isFault, Faults([user, used]).Any());
    }

    private static bool IsOutOfReach(SourceFile owner, SourceFile user) => owner.Folder != user.Folder
        ? Order.IndexOf(owner.Folder) > Order.IndexOf(user.Folder)
        : owner.Engine is not null && (user.Engine is null || !Engines[user.Engine].Contains(owner.Engine));

    private static IEnumerable<string> Faults(SourceFile[] files) =>
        from user in files
        from owner in files
        where IsOutOfReach(owner, user)
        from type in owner.Types
        where user.Uses(owner.Namespace, type)
        select $"{user.Name} uses {type} of {owner.Name}";

    private static List<string> Captures(string text, string pattern) =>
        [.. Regex.Matches(text, pattern, RegexOptions.Multiline).Select(match => match.Groups[1].Value)];

    private sealed class SourceFile
    {
        private const string NotCode = """//.*|'(\\.|[^'\\])'|"(\\.|[^"\\\n])*"|(?<=\benum \w+(?: : \w+)?\s*)\{[^}]*\}""";

        private readonly HashSet<string> _names;
        private readonly List<string> _imports;

        public SourceFile(string name, string text)
        {
            // The holes of an interpolated string are code.
            string code = Regex.Replace(text, NotCode, match => match.Value[0] == '"' ? string.Join(' ', Captures(match.Value, @"\{(.*?)\}")) : " ");
            Name = name;
            string[] path = name.Split(Path.DirectorySeparatorChar);
            Folder = path[0];
            Engine = path is ["Engines", string engine, _, ..] ? engine : null;
            Namespace = Captures(code, @"^namespace (.+);").FirstOrDefault("");
            Types = Captures(code, @"^(?:public|internal) [a-z ]*(?:class|struct|interface|enum|record) ([A-Z]\w*)");
            _imports = Captures(code, @"^using (.+);");
            _names = [.. Captures(code, @"(?<![\w.])(\w+)"), .. Captures(code, @"\b(HighPerfPrefix[\w.]+)")];
        }

        public string Name { get; }

        public string Folder { get; }

        public string? Engine { get; }

        public string Namespace { get; }

        public List<string> Types { get; }

        public bool Uses(string space, string type) =>
            _names.Contains($"{space}.{type}")
                || (_names.Contains(type) && (_imports.Contains(space) || $"{Namespace}.".StartsWith($"{space}.", StringComparison.Ordinal)));
    }
}
