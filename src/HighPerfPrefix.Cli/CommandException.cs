using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Platform;

namespace HighPerfPrefix.Cli;

/// <summary>A fault that the user can put right. The message is one sentence, with the cause and the remedy.</summary>
internal sealed class CommandException(string message) : Exception(message)
{
    /// <summary>The library's own sentence, less the name of a C# parameter.</summary>
    public static CommandException Of(ArgumentException refusal) => new(refusal.Message.Split(" (Parameter '")[0]);

    public static CommandException CannotRead(string path, Exception cause) => new(cause switch
    {
        _ when path.Length == 0 => "A file name is empty; name a file.",
        _ when Directory.Exists(path) => $"{path} is a directory; name a file.",
        _ when Urls.IsOne(path) => $"{path} is a URL, from which only an index, a table or a suggester is read; download it, or pipe it in.",
        _ when path.Contains("://", StringComparison.Ordinal) =>
            $"{path} is no file, and only a URL that starts with http:// or https:// is read; for an object store, use a presigned one.",
        FileNotFoundException or DirectoryNotFoundException => $"{path} does not exist; check the name.",
        UnauthorizedAccessException => $"{path} is not readable by this user; check its permissions.",
        PathTooLongException => $"{path} is too long a name for the file system; use a shorter one.",
        IOException when cause.HResult == Libc.TooManyLinks => $"{path} leads into a loop of symbolic links; repair the link, or name another file.",
        _ => $"Cannot read {path} ({cause.Message.TrimEnd('.')}); check the file and its disk.",
    });
}
