namespace HighPerfPrefix.Cli.Platform;

/// <summary>Reads a path as the shell does. .NET cancels ".." against the name before it even where that is a link.</summary>
internal static class InputPath
{
    public static string ForOpening(string path) => OperatingSystem.IsWindows() || !path.Contains("..", StringComparison.Ordinal)
        ? path
        : Libc.RealPath(path) ?? throw new FileNotFoundException(message: null, path);
}
