// Runs test programs, and ends the build with the totals of all runs.

using System.Diagnostics;
using System.Xml.Linq;

var testRuns = new List<XElement>();

Teardown(_ =>
{
    if (testRuns.Count > 0)
    {
        int Total(string outcome) => testRuns.Sum(run => (int)run.Attribute(outcome));
        Console.WriteLine($"{Total("passed")} passed, {Total("failed")} failed, {Total("skipped")} skipped");
    }
});

void Record(int passed, int failed, int skipped) =>
    testRuns.Add(new XElement("assembly", new XAttribute("passed", passed), new XAttribute("failed", failed), new XAttribute("skipped", skipped)));

// One test that the build itself makes.
void Check(string title, Func<bool> passes)
{
    Information(title);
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
    Information(title);
    (int status, string[] lines) = Capture(command[0], command[1..]);
    int[] counts = lines is [.., var last] ? [.. last.Split(", ").Select(count => int.Parse(count.Split(' ')[0]))] : [0, 1, 0];
    Record(counts[0], counts[1], counts[2]);
    if (status != 0 || counts[0] == 0)
    {
        throw new CakeException(status != 0 ? $"{title} failed with status {status}." : $"{title} ran no test.");
    }
}

// With a program, only the tests that start hpprefix run, and they start that one.
void RunTests(string project, string configuration, string disabledFeature = null, string program = null)
{
    string title = $"{project} ({configuration}{(disabledFeature is null ? "" : $", no {disabledFeature}")}{(program is null ? "" : $", {program}")})";
    string report = $"artifacts/test-results/{testRuns.Count}-{project}.xml";
    EnsureDirectoryExists("artifacts/test-results");
    System.IO.File.Delete(report);

    var start = new ProcessStartInfo("dotnet", [$"artifacts/bin/{project}/{configuration}/{project}.dll", "-noLogo", "-noColor", "-result-xml", report]);
    if (disabledFeature is not null)
    {
        start.Environment[$"DOTNET_Enable{disabledFeature}"] = "0";
    }

    if (program is not null)
    {
        start.Environment["HPPREFIX_UNDER_TEST"] = MakeAbsolute(File(program)).FullPath;
        start.ArgumentList.Add("-class");
        start.ArgumentList.Add("*ProcessTests");
    }

    Information(title);
    int status = StatusOf(start);
    XElement[] runs = FileExists(report) ? [.. XDocument.Load(report).Descendants("assembly")] : [];
    testRuns.AddRange(runs);
    if (status != 0 || runs.Sum(run => (int)run.Attribute("passed")) == 0)
    {
        throw new CakeException(status != 0 ? $"{title} failed with status {status}." : $"{title} ran no test.");
    }
}
