namespace HighPerfPrefix;

/// <summary>A file has one writer at a time, and another did not finish soon enough. Nothing was changed.</summary>
/// <example>
/// <code>
/// using (var builder = new PrefixIndexBuilder("busy.hpx"))
/// {
///     builder.Build().Dispose();
/// }
///
/// using PrefixIndexEditor first = PrefixIndexEditor.Open("busy.hpx");
/// try
/// {
///     PrefixIndexEditor.Open("busy.hpx", new EditOptions { Timeout = TimeSpan.Zero }).Dispose();
/// }
/// catch (FileBusyException)
/// {
///     Console.WriteLine("busy"); // busy
/// }
/// </code>
/// </example>
public sealed class FileBusyException : IOException
{
    internal FileBusyException(string message)
        : base(message)
    {
    }
}
