using System.CommandLine;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Cli.Query;
using HighPerfPrefix.Engines.Paged;

namespace HighPerfPrefix.Cli.Options;

/// <summary>The options of every command that reads an index, a table or a suggester: how to reach a URL, and how much to cache.</summary>
/// <param name="offersCache">Whether the file may be a paged index.</param>
internal sealed class ReadingOptions(bool offersCache = true)
{
    private const string MaxDownloadName = "--max-download";

    private readonly Option<long?> _timeout = Subcommand.WholeNumber("--timeout", "The seconds that a request to the URL may stall, 30 by default.", least: 1);
    private readonly Option<long?> _retries = Subcommand.WholeNumber("--retries", "How often a failed request is repeated, 3 by default.");
    private readonly HeadersOption _headers = new();
    private readonly Option<long?> _maxDownload = ByteSize.Option(
        MaxDownloadName, "The largest file to fetch whole from a URL, 256M by default. A paged index is fetched in small parts, whatever its size.");
    private readonly Option<long?> _cacheSize = ByteSize.Option("--cache-size", "The most memory for the decoded pages of paged indexes, 64M by default.");
    private readonly Option<bool> _stats =
        Subcommand.Flag("--stats", "Print on standard error the requests to a URL, or the reads of a paged file, and the bytes that they brought.");

    public Option[] All => offersCache ? [.. ForUrls, _cacheSize, _stats] : [.. ForUrls, _stats];

    private Option[] ForUrls => [_timeout, _retries, _headers, _maxDownload];

    /// <summary>The library's sentence, with the option that raises its limit.</summary>
    public static string Explain(NotOfferedException refusal) => refusal.Message.Replace("the limit on downloads", MaxDownloadName, StringComparison.Ordinal);

    /// <summary>Runs work that opens these files, and then closes them. They share the cache's size equally.</summary>
    public T Use<T>(FileOperand[] files, ParseResult parsed, Shell shell, Func<FileOpener, T> work, bool keysHaveUrl = false)
    {
        if (!keysHaveUrl && Array.TrueForAll(files, file => file.Url is null) && Array.Find(ForUrls, parsed.Has) is Option stray)
        {
            throw new CommandException($"{stray.Name} can only apply to a URL; give one that starts with http:// or https://, or leave the option out.");
        }

        var options = new OpenOptions { CacheBytes = (parsed.GetValue(_cacheSize) ?? PageCache.DefaultLimit) / files.Length };
        using var opener = new FileOpener(options, url => Reach(url, parsed));
        T result = work(opener);
        if (parsed.GetValue(_stats))
        {
            shell.Output.Flush();
            shell.TellSentence($"{Units.Count(opener.Traffic.Requests, "request")}, {Units.Count(opener.Traffic.Bytes, "byte")}");
        }

        return result;
    }

    public HttpKeyOptions Http(ParseResult parsed)
    {
        var defaults = new HttpKeyOptions();
        return _headers.AddTo(defaults, parsed) with
        {
            Timeout = parsed.GetValue(_timeout) is long seconds ? TimeSpan.FromSeconds(Math.Min(seconds, int.MaxValue / 1000)) : defaults.Timeout,
            Retries = int.CreateSaturating(parsed.GetValue(_retries) ?? defaults.Retries),
        };
    }

    private RemoteFile Reach(Uri url, ParseResult parsed)
    {
        RemoteFile file = RemoteFile.FromUrl(url, Http(parsed));
        return parsed.GetValue(_maxDownload) is long bytes ? file with { MaxDownloadBytes = bytes } : file;
    }
}
