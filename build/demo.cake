// A first look: builds only the command line, and shows it at work on a real word list.

const string DemoWork = "artifacts/demo";

Task("demo").Does(() =>
{
    string words = FindWordList(), index = $"{DemoWork}/words.hpx", program = $"{DemoWork}/bin/hpprefix.dll";
    Say("Building the command line...");

    // These settings restore fewer packages than the other targets need, so the build has a folder of its own.
    DotNet(
        "build", "src/HighPerfPrefix.Cli", "-c", "Release", "-o", $"{DemoWork}/bin",
        "--artifacts-path", MakeAbsolute(Directory($"{DemoWork}/build")).FullPath,
        "-p:TargetFrameworks=net10.0", "-p:RunAnalyzers=false", "-p:IsAotCompatible=false", "-p:UseAppHost=false");

    void Show(string purpose, params string[] arguments)
    {
        Say($"\n# {purpose}\n$ hpprefix {string.Join(' ', arguments)}");
        Run("dotnet", [program, .. arguments]);
    }

    Show("Index a word list. Each line is a key, and auto picks the fastest engine.", "build", words, "--engine", "auto", "-o", index);
    Show("Count the words that start with \"pre\".", "count", index, "pre");
    Show("List the first five that start with \"pref\".", "search", index, "pref", "--limit", "5");
    Show("Correct a spelling. Each word comes with its number of typos.", "closest", index, "prefxi", "-k", "3");
    Show("See how much room the index takes.", "info", index);
    Say($"""

        To run more, from this folder:

            alias hpprefix='dotnet "{MakeAbsolute(File(program))}"'
            hpprefix search {index} zebra
            hpprefix --help

        docs/getting-started.md goes on from here. `./build.sh dist` builds the native program, which starts
        faster, and the packages for C#, C and Python.
        """);
});

string FindWordList()
{
    string[] known = ["/usr/share/dict/american-english-insane", "/usr/share/dict/words"];
    try
    {
        if (!System.IO.File.Exists(known[0]) && IsOnPath("apt-get"))
        {
            RequirePackages("wamerican-insane");
        }
    }
    catch (CakeException error) when (known.Any(System.IO.File.Exists))
    {
        Say($"{error.Message}\nThe demo goes on with this machine's own word list.");
    }

    return known.FirstOrDefault(System.IO.File.Exists) ?? throw new CakeException(
        $"The demo found no word list; install your system's (often the package `words`), or put a file with a word on each line at {known[^1]}.");
}
