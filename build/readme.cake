// Runs the examples of a page as they stand there, in one directory, so that one may read another's files.
// The examples in the library's doc comments run as one more page.
// A page's blocks in one language make one program, which saves compiling each. The languages run in order of appearance.

using System.Text.RegularExpressions;

// For each language of a code block: given the directory and the blocks, the command that runs them.
var exampleRunners = new Dictionary<string, Func<string, string[], string[]>>
{
    // The build is what runs the examples, so their calls to it are left out.
    ["sh"] = (_, blocks) => ["sh", "-ec", Regex.Replace(string.Concat(blocks), @"(?m)^\./build\.sh .*", "")],
    ["c"] = (folder, blocks) =>
    {
        System.IO.File.WriteAllText($"{folder}/example.c", string.Concat(blocks));
        CompileC("gcc", Dist, $"{folder}/example", $"{folder}/example.c");
        return ["./example"];
    },
    ["csharp"] = (folder, blocks) =>
    {
        string library = MakeAbsolute(File("src/HighPerfPrefix/HighPerfPrefix.csproj")).FullPath;

        // An example that needs a server is a function that nothing calls, which the compiler would warn of.
        string settings = $"#:project {library}\n#:property PublishAot=false\n#:property NoWarn=CS8321\n";
        System.IO.File.WriteAllText($"{folder}/example.cs", settings + CSharpProgramOf(blocks));
        DotNet("build", $"{folder}/example.cs", "-c", "Release", "-o", $"{folder}/example-cs");
        return ["dotnet", "example-cs/example.dll"];
    },
};

void RunReadmeExamples()
{
    RunExamples("README.md");
    RunExamples("docs/getting-started.md");
    RunExamples("docs/how-it-works.md");
    RunExamples("docs/choosing.md");
    RunExamples("docs/command-line.md");
    RunExamples("docs/input-files.md");
    RunExamples("docs/applications.md");
    RunExamples("docs/walking.md");
    RunExamples("docs/suggestions.md");
    RunExamples("docs/changes.md");
    RunExamples("docs/merging.md");
    RunExamplesWithServer("docs/remote.md");

    // These pages have only C#, so together they take one compilation.
    RunExamples(
        "src/HighPerfPrefix/README.md", "docs/library.md", "docs/alphabets.md", "docs/approximate-counting.md", "docs/paper.md", "docs/parts.md");
    RunDocCommentExamples();
}

void RunDocCommentExamples() => InScratchFolder(folder =>
{
    string[] blocks = [.. GetFiles("src/HighPerfPrefix/**/*.cs").Select(file => file.FullPath).Order(StringComparer.Ordinal).SelectMany(ExamplesIn)];
    string[] command = exampleRunners["csharp"](folder, ["using HighPerfPrefix;\n", .. blocks]);
    Check($"The {blocks.Length} examples of the library's doc comments run", () => blocks.Length > 0 && PrintsWhatItSays(folder, blocks, command));
});

IEnumerable<string> ExamplesIn(string sourceFile) =>
    from example in Regex.Matches(System.IO.File.ReadAllText(sourceFile), @"(?s)<example>.*?</example>")
    from code in System.Xml.Linq.XElement.Parse(Regex.Replace(example.Value, @"(?m)^ */// ?", "")).Elements("code")
    select code.Value;

void RunExamples(params string[] pages) => InScratchFolder(folder => RunExamplesIn(folder, pages, block => block));

// A server on loopback takes the place of example.com, and serves the examples' folder "site".
void RunExamplesWithServer(string page) => InScratchFolder(folder =>
{
    using var server = ServeRanges($"{folder}/site");
    RunExamplesIn(folder, [page], block => block.Replace("https://example.com", $"http://{server.LocalEndpoint}"));
});

void RunExamplesIn(string folder, string[] pages, Func<string, string> adapt)
{
    System.IO.Directory.CreateSymbolicLink($"{folder}/artifacts", MakeAbsolute(Directory("artifacts")).FullPath);
    foreach (var language in CodeBlocksOf(pages))
    {
        var commandFor = exampleRunners.GetValueOrDefault(language.Key)
            ?? throw new CakeException($"Nothing runs a code block in '{language.Key}'; add it to exampleRunners.");
        string title = $"The {language.Key} examples of {string.Join(", ", pages)} run";
        string[] blocks = [.. language.Select(adapt)];
        Check(title, () => PrintsWhatItSays(folder, blocks, commandFor(folder, blocks)));
    }
}

// Outside the checkout, none of its build settings apply.
void InScratchFolder(Action<string> work)
{
    var folder = System.IO.Directory.CreateTempSubdirectory("hpprefix-examples-");
    try
    {
        work(folder.FullName);
    }
    finally
    {
        folder.Delete(recursive: true);
    }
}

IEnumerable<IGrouping<string, string>> CodeBlocksOf(params string[] pages) =>
    pages.SelectMany(page => Regex.Matches(System.IO.File.ReadAllText(page), @"(?ms)^```(\w*)\n(.*?)^```$"))
        .GroupBy(block => block.Groups[1].Value, block => block.Groups[2].Value);

// Each block keeps its variables to itself. C# wants the using directives before all statements, and the classes after them.
string CSharpProgramOf(string[] blocks)
{
    var directive = new Regex(@"(?m)^using [\w.]+;\n");
    var declaration = new Regex(@"(?ms)^(?:sealed )?class .*?^}\n");
    IEnumerable<string> All(Regex part) => part.Matches(string.Concat(blocks)).Select(match => match.Value).Distinct();
    IEnumerable<string> scopes = blocks.Select(block => $"{{\n{declaration.Replace(directive.Replace(block, ""), "")}}}\n");
    return string.Concat([.. All(directive), .. scopes, .. All(declaration)]);
}

// The comment at the end of a line that prints is what it prints, and so is a comment that starts with ">".
// Output that no comment mentions is passed over, and spaces may stand for a tab.
bool PrintsWhatItSays(string folder, string[] blocks, string[] command)
{
    const string Output = @"(?m)^ *(?:(?:Console\.WriteLine\(|printf?\(|hpprefix ).* (?://|#)|(?://|#)>) (.*)$";
    string Spaced(string line) => Regex.Replace(line, @"[ \t]+", " ");
    string[] expected = [.. Regex.Matches(string.Concat(blocks), Output).Select(line => Spaced(line.Groups[1].Value))];
    (int status, string[] printed) = Capture("env", [$"--chdir={folder}", .. command]);
    int matched = printed.Aggregate(0, (count, line) => Spaced(line) == expected.ElementAtOrDefault(count) ? count + 1 : count);
    bool passed = status == 0 && matched == expected.Length;
    if (!passed)
    {
        Error("It ended with status {0} and printed [{1}], where its comments say [{2}].", status, string.Join(" | ", printed), string.Join(" | ", expected));
    }

    return passed;
}
