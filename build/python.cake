// Builds the Python wheel, and tests it as a user would have it: installed, in an environment with nothing else.

using System.Xml.Linq;

// Debian's packages serve only Debian's interpreter.
const string SystemPython = "/usr/bin/python3";
const string SystemPythonPackages = "/usr/lib/python3/dist-packages";

string pythonWork = MakeAbsolute(Directory("artifacts/python")).FullPath;
string wheelEnvironment = $"{pythonWork}/venv";

exampleRunners["python"] = (_, blocks) => InEnvironment(wheelEnvironment, "python", "-c", string.Concat(blocks));

// With nothing else on the path, no dotnet is in reach.
string[] InEnvironment(string environment, params string[] command) => ["env", "-i", $"PATH={environment}/bin", .. command];

void BuildWheel()
{
    RequirePackages("python3-dev", "python3-build");
    DeleteFiles($"{Dist}/*.whl");
    Run(SystemPython, "-m", "build", "--wheel", "--no-isolation", $"--config-setting=dist={Dist}", "--outdir", Dist);
}

void InstallInCleanEnvironment(string environment, string requirement)
{
    RequirePackages("python3-venv", "python3-pip");
    Run(SystemPython, "-m", "venv", "--clear", "--without-pip", environment);
    Run(SystemPython, "-m", "pip", "--python", $"{environment}/bin/python", "install", "--quiet", "--no-index", "--no-cache-dir", requirement);
}

// Returns the command that runs a module where the wheel is installed. A setting is a variable of its environment.
string[] PythonForTests(params string[] settings)
{
    RequirePackages(
        "python3-flake8", "python3-mypy", "python3-pytest", "python3-hypothesis",
        "python3-numpy", "python3-dask", "python3-distributed", "python3-fsspec", "python3-pandas", "python3-xxhash");
    return InEnvironment(wheelEnvironment, [$"PYTHONPATH={SystemPythonPackages}", .. settings, "python", "-m"]);
}

void StartPythonTests()
{
    string[] python = PythonForTests();
    DotNet("build", "interop/python/tests/duckdb_library", "-t:Fetch");
    InBackground(() => RunPytest(python));
    InBackground(() => LintPython(python));
}

void LintPython(string[] python)
{
    Run(SystemPython, "-m", "flake8");
    Run(SystemPython, "-m", "mypy");
    Check("The Python stubs match the extension", () =>
        StatusOf(new(python[0], [.. python[1..], "mypy.stubtest", "hpprefix._native", "--mypy-config-file", "pyproject.toml"])) == 0);
}

void RunPytest(string[] python, params string[] files)
{
    string report = $"{pythonWork}/pytest.xml";
    System.IO.File.Delete(report);
    int status = StatusOf(new(python[0], [.. python[1..], "pytest", "--quiet", $"--junitxml={report}", .. files]));
    if (FileExists(report))
    {
        XElement suite = XDocument.Load(report).Descendants("testsuite").Single();
        int failed = (int)suite.Attribute("failures") + (int)suite.Attribute("errors"), skipped = (int)suite.Attribute("skipped");
        Record((int)suite.Attribute("tests") - failed - skipped, failed, skipped);
    }

    if (status != 0)
    {
        throw new CakeException($"The Python tests failed with status {status}.");
    }
}

// The comparison starts a contender as a program.
void InstallPythonPeer(string program)
{
    EnsureDirectoryExists(File(program).Path.GetDirectory());
    System.IO.File.WriteAllText(program, $"#!/bin/sh\nexec '{wheelEnvironment}/bin/python' '{MakeAbsolute(File("perf/peers/hpprefix_python.py"))}' \"$@\"\n");
    Run("chmod", "+x", program);
}
