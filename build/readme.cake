// Runs the README's examples as they stand there, in order and in one directory, so that one may read another's files.

using System.Text.RegularExpressions;

// For each language of a code block: given the directory and the code, the command that runs it.
var exampleRunners = new Dictionary<string, Func<string, string, string[]>>
{
    // The build is what runs the examples, so their calls to it are left out.
    ["sh"] = (_, code) => ["sh", "-ec", Regex.Replace(code, @"(?m)^\./build\.sh .*", "")],
    ["c"] = (folder, code) =>
    {
        System.IO.File.WriteAllText($"{folder}/example.c", code);
        CompileC("gcc", Dist, $"{folder}/example", $"{folder}/example.c");
        return ["./example"];
    },
    ["csharp"] = (folder, code) =>
    {
        string library = MakeAbsolute(File("src/HighPerfPrefix/HighPerfPrefix.csproj")).FullPath;
        System.IO.File.WriteAllText($"{folder}/example.cs", $"#:project {library}\n#:property PublishAot=false\n{code}");
        DotNet("build", $"{folder}/example.cs", "-c", "Release", "-o", $"{folder}/example-cs");
        return ["dotnet", "example-cs/example.dll"];
    },
};

void RunReadmeExamples()
{
    // Outside the checkout, none of its build settings apply.
    var folder = System.IO.Directory.CreateTempSubdirectory("hpprefix-readme-");
    try
    {
        System.IO.Directory.CreateSymbolicLink($"{folder}/artifacts", MakeAbsolute(Directory("artifacts")).FullPath);
        foreach (Match block in Regex.Matches(System.IO.File.ReadAllText("README.md"), @"(?ms)^```(\w*)\n(.*?)^```$"))
        {
            string language = block.Groups[1].Value, code = block.Groups[2].Value;
            Check($"The README's {language} example runs", () => PrintsWhatItSays(folder.FullName, language, code));
        }
    }
    finally
    {
        folder.Delete(recursive: true);
    }
}

// The comment at the end of a line that prints is what it prints. Output that no comment mentions is passed over.
bool PrintsWhatItSays(string folder, string language, string code)
{
    string[] expected = [.. Regex.Matches(code, @"(?m)^ *(?:Console\.WriteLine\(|printf?\(|hpprefix ).* (?://|#) (.*)$").Select(line => line.Groups[1].Value)];
    string[] command = exampleRunners.TryGetValue(language, out var runner)
        ? runner(folder, code)
        : throw new CakeException($"The README has a code block in '{language}', which nothing runs; add it to exampleRunners.");

    (int status, string[] printed) = Capture("env", [$"--chdir={folder}", .. command]);
    int matched = printed.Aggregate(0, (count, line) => line == expected.ElementAtOrDefault(count) ? count + 1 : count);
    bool passed = status == 0 && matched == expected.Length;
    if (!passed)
    {
        Error("It ended with status {0} and printed [{1}], where its comments say [{2}].", status, string.Join(" | ", printed), string.Join(" | ", expected));
    }

    return passed;
}
