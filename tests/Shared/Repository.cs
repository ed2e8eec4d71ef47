namespace HighPerfPrefix.Tests.Shared;

/// <summary>The checkout that the running tests were built in.</summary>
internal static class Repository
{
    private static readonly string Root = RootAbove(new DirectoryInfo(AppContext.BaseDirectory));

    public static string PathOf(string path) => Path.Combine(Root, path);

    private static string RootAbove(DirectoryInfo folder) => File.Exists(Path.Combine(folder.FullName, "HighPerfPrefix.sln"))
        ? folder.FullName
        : RootAbove(folder.Parent ?? throw new DirectoryNotFoundException("These tests read files of the repository; run them from inside it."));
}
