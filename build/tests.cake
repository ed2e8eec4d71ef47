// Runs test programs, and ends the build with the totals of all runs.

using System.Collections.Concurrent;
using System.Diagnostics;
using System.Xml.Linq;

var testRuns = new ConcurrentBag<XElement>();

Teardown(_ =>
{
    string[] failures = AwaitBackground();
    Capture("dotnet", ["build-server", "shutdown", "--vbcscompiler"]);
    if (testRuns.Count > 0)
    {
        int Total(string outcome) => testRuns.Sum(run => (int)run.Attribute(outcome));
        Console.WriteLine($"{Total("passed")} passed, {Total("failed")} failed, {Total("skipped")} skipped");
    }

    if (failures is not [])
    {
        throw new CakeException(string.Join('\n', failures));
    }
});

void Record(int passed, int failed, int skipped) =>
    testRuns.Add(new XElement("assembly", new XAttribute("passed", passed), new XAttribute("failed", failed), new XAttribute("skipped", skipped)));

// One test that the build itself makes.
void Check(string title, Func<bool> passes)
{
    Say(title);
    bool passed = false;
    try
    {
        passed = passes();
    }
    finally
    {
        Record(passed ? 1 : 0, passed ? 0 : 1, skipped: 0);
    }

    if (!passed)
    {
        throw new CakeException($"This check failed: {title}.");
    }
}

// Runs a program whose last line is "N passed, N failed, N skipped".
void RunCountedTests(string title, string[] command)
{
    Say(title);
    (int status, string[] lines) = Capture(command[0], command[1..]);
    int[] counts = lines is [.., var last] ? [.. last.Split(", ").Select(count => int.Parse(count.Split(' ')[0]))] : [0, 1, 0];
    Record(counts[0], counts[1], counts[2]);
    if (status != 0 || counts[0] == 0)
    {
        throw new CakeException(status != 0 ? $"{title} failed with status {status}." : $"{title} ran no test.");
    }
}

// Starts a test program in the background. A setting is a variable of its environment, and the filter chooses tests.
void StartTests(string project, string configuration = "release", (string Name, string Value)? setting = null, params string[] filter)
{
    string title = $"{project} ({configuration}{(setting is var (name, value) ? $", {name}={value}" : "")})";
    string report = $"artifacts/test-results/{project}-{configuration}{(setting is null ? "" : $"-{setting?.Name}")}.xml";
    EnsureDirectoryExists("artifacts/test-results");
    System.IO.File.Delete(report);

    // The launcher finds the runtime that the program was built for.
    string launcher = MakeAbsolute(File($"artifacts/bin/{project}/{configuration}/{project}")).FullPath;
    var start = new ProcessStartInfo(launcher, ["-noLogo", "-noColor", "-result-xml", report, .. filter]);
    if (setting is not null)
    {
        start.Environment[setting?.Name] = setting?.Value;
    }

    InBackground(() => RunTests(title, start, report));
}

// The filter that leaves out classes of tests, and single methods.
string[] AllBut(string[] names) => [.. names.SelectMany(name => new[] { name.EndsWith("Tests") || name.EndsWith('*') ? "-class-" : "-method-", name })];

void RunTests(string title, ProcessStartInfo start, string report)
{
    Say(title);
    int status = StatusOf(start);
    XElement[] runs = FileExists(report) ? [.. XDocument.Load(report).Descendants("assembly")] : [];
    Array.ForEach(runs, testRuns.Add);
    if (status != 0 || runs.Sum(run => (int)run.Attribute("passed")) == 0)
    {
        throw new CakeException(status != 0 ? $"{title} failed with status {status}." : $"{title} ran no test.");
    }
}
