// The programs in samples/, and the browser that tests them.

// Without it the tests of the sample's page are skipped.
Task("chromium").WithCriteria(IsOnPath("apt-get")).Does(() => RequirePackages("chromium"));

// build.sh then starts the server.
Task("autocomplete").Does(() =>
{
    // Elsewhere the program says how to give it a file of cities.
    if (IsOnPath("apt-get"))
    {
        RequirePackages("libtimezonemap-data");
    }

    Say("Building the sample...");
    DotNet("build", "samples/autocomplete", "-c", "Release", "-p:RunAnalyzers=false");
});
