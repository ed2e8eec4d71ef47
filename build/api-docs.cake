// The library's XML docs in its NuGet package: the public API alone, with examples. readme.cake runs the examples.

#r "Microsoft.CodeAnalysis"
#r "Microsoft.CodeAnalysis.CSharp"

using System.IO.Compression;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Roslyn = Microsoft.CodeAnalysis;

ZipArchiveEntry[] DocFilesOf(ZipArchive package) => [.. package.Entries.Where(entry => Regex.IsMatch(entry.FullName, @"^lib/.*\.xml$"))];

// The compiler writes every doc comment, those of internal members too.
void KeepOnlyPublicDocs(string packagePath)
{
    using ZipArchive package = ZipFile.Open(packagePath, ZipArchiveMode.Update);
    foreach (ZipArchiveEntry entry in DocFilesOf(package))
    {
        // Without the framework a signature's types are unresolved, but they keep their names, which is all that an id needs.
        var assembly = Roslyn.MetadataReference.CreateFromStream(SeekableCopyOf(package.GetEntry(System.IO.Path.ChangeExtension(entry.FullName, "dll"))));
        var compilation = Roslyn.CSharp.CSharpCompilation.Create(assemblyName: null, references: [assembly]);
        HashSet<string> ids = [.. PublicIn(compilation.GlobalNamespace).Select(symbol => symbol.GetDocumentationCommentId())];

        using Stream content = entry.Open();
        var docs = XDocument.Load(content, LoadOptions.PreserveWhitespace);
        XElement members = docs.Root.Element("members");
        XElement[] kept = [.. members.Elements().Where(member => ids.Contains((string)member.Attribute("name")))];
        members.ReplaceNodes(kept.Select(member => new object[] { "\n        ", member }));
        content.SetLength(0);
        docs.Save(content);
    }
}

IEnumerable<Roslyn.ISymbol> PublicIn(Roslyn.INamespaceOrTypeSymbol scope) => scope.GetMembers()
    .Where(member => member.DeclaredAccessibility is Roslyn.Accessibility.Public or Roslyn.Accessibility.Protected or Roslyn.Accessibility.ProtectedOrInternal)
    .SelectMany(member => member is Roslyn.INamespaceOrTypeSymbol inner ? PublicIn(inner).Prepend(member) : [member]);

// The filter reads the assembly. These checks read the listings of the public API, so they do not share its mistakes.
void CheckApiDocs(ZipArchive package)
{
    // Neither side spells out parameters alike, so a member is its name, as often as it has overloads.
    string NameOfId(string id) => Regex.Replace(Regex.Replace(id[2..], @"`+\d+|\(.*", ""), @"(\w+)\.#ctor", "$1.$1");
    string NameOfLine(string line) => Regex.Match(Regex.Replace(line, @"<\w+>", "").Replace(".this[", ".Item["), @"HighPerfPrefix[\w.]+").Value;
    string[] lines = [.. GetFiles("src/HighPerfPrefix/PublicAPI.*.txt").SelectMany(file => System.IO.File.ReadAllLines(file.FullPath))];

    // The compiler writes the members of records and delegates that this leaves out, and a struct's empty constructor.
    var undocumented = new Regex(@"^#|\.(init|set) ->|<Clone>|operator|\.(Equals|GetHashCode|ToString|Deconstruct|Invoke)\(|\.(\w+)\.\3\(\) ->");
    string[] listed = [.. lines.Select(line => Regex.Replace(NameOfLine(line), @"\.get$", ""))];
    string[] documented = [.. listed.Where((_, number) => !undocumented.IsMatch(lines[number]))];

    Check("The library's package has XML docs for each framework", () =>
        DocFilesOf(package).Length == package.Entries.Count(entry => entry.Name.EndsWith(".dll")));
    foreach (ZipArchiveEntry entry in DocFilesOf(package))
    {
        XElement[] members = [.. XDocument.Load(SeekableCopyOf(entry)).Descendants("member")];
        string[] ids = [.. members.Select(member => (string)member.Attribute("name"))];
        ILookup<string, XElement> docs = members.ToLookup(member => NameOfId((string)member.Attribute("name")));
        bool HasExample(XElement member) => member.Element("example") is not null;

        CheckNone(
            $"{entry.FullName} holds only the public API",
            docs.Where(name => name.Count() > listed.Count(each => each == name.Key)).Select(name => name.Key));
        CheckNone(
            $"{entry.FullName} holds all of the public API",
            documented.GroupBy(name => name).Where(name => docs[name.Key].Count() < name.Count()).Select(name => name.Key));
        CheckNone(
            $"{entry.FullName} inherits no text from an internal member",
            members.Elements("inheritdoc").Attributes("cref").Select(cref => cref.Value).Where(id => id[2..].StartsWith("HighPerfPrefix.")).Except(ids));

        // An enum has only fields, and a delegate no members at all.
        CheckNone(
            $"In {entry.FullName}, each type with a method or a property has an example",
            from type in members
            let id = (string)type.Attribute("name")
            where id[0] == 'T' && !HasExample(type) && ids.Any(member => Regex.IsMatch(member, $@"^[MP]:{Regex.Escape(id[2..])}\."))
            select id[2..]);

        // An async method inherits the docs of its twin.
        CheckNone(
            $"In {entry.FullName}, each method of PrefixIndex has an example on some overload",
            ids.Where(id => id.StartsWith("M:HighPerfPrefix.PrefixIndex.")).Select(NameOfId).Distinct()
                .Where(name => !name.EndsWith("Async") && !docs[name].Any(HasExample)));
    }
}

void CheckNone(string title, IEnumerable<string> faults) => Check(title, () =>
{
    string[] found = [.. faults];
    Array.ForEach(found, fault => Say($"  but for {fault}"));
    return found is [];
});
