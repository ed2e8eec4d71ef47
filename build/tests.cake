// Runs xunit test programs, and ends the build with the totals of all runs.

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
