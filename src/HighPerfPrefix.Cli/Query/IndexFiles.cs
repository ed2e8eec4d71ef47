using HighPerfPrefix.Catalogs;
using HighPerfPrefix.Cli.Platform;

namespace HighPerfPrefix.Cli.Query;

/// <summary>Opens indexes, tables and suggesters, and blames the right file when one names others.</summary>
internal static class IndexFiles
{
    public static string RequireFile(string? operand) =>
        operand ?? throw new CommandException("An index or table is mapped into memory, so it cannot come from standard input; name its file.");

    public static FileKind KindOf(string path) => Read(path, FileKinds.Of);

    public static PrefixIndex Open(string path) => Read(path, path => PrefixIndex.Open(path));

    public static PrefixTable OpenTable(string path) => KindOf(path) == FileKind.Table
        ? Read(path, path => PrefixTable.Open(path))
        : throw new CommandException($"{path} is not a table; make one from CSV or TSV with hpprefix build-table.");

    public static Suggester OpenSuggester(string path) => KindOf(path) == FileKind.Suggester
        ? Read(path, path => Suggester.Open(path))
        : throw new CommandException($"{path} is not a suggester; make one with hpprefix build-suggester.");

    /// <summary>The text's path is null if it has a URL.</summary>
    public static PrefixIndex OpenSidecar(string path, ExternalKeys keys, string? textPath)
    {
        try
        {
            return PrefixIndex.Open(path, keys);
        }
        catch (Exception error) when (IsAboutAName(error))
        {
            throw CommandException.CannotRead(IsReadable(path) ? textPath ?? path : path, error);
        }
    }

    private static T Read<T>(string path, Func<string, T> read)
    {
        try
        {
            return read(path);
        }
        catch (Exception error) when (IsAboutAName(error))
        {
            throw !IsReadable(path) ? CommandException.CannotRead(path, error)
                : error is IOException ? new CommandException(error.Message)
                : new CommandException($"Cannot read a file that {path} names ({error.Message.TrimEnd('.')}); check that file and its permissions.");
        }
    }

    private static bool IsAboutAName(Exception error) =>
        error is FileNotFoundException or DirectoryNotFoundException or UnauthorizedAccessException or ArgumentException;

    private static bool IsReadable(string path)
    {
        try
        {
            File.OpenHandle(InputPath.ForOpening(path)).Dispose();
            return true;
        }
        catch (Exception error) when (error is IOException || IsAboutAName(error))
        {
            return false;
        }
    }
}
