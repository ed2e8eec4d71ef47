using HighPerfPrefix.Format;
using HighPerfPrefix.Remote;

namespace HighPerfPrefix;

/// <summary>
/// A file behind a URL or a reader of your own, for <c>OpenRemote</c>. Of a <see cref="IndexEngine.Paged"/> index only the pages that
/// queries need are fetched, and of a manifest only the shards. Any other file is fetched whole, and verified.
/// </summary>
/// <remarks>
/// If the file is replaced while it is open, a query that needs more of it throws an <see cref="IndexFormatException"/> whose problem is
/// <see cref="FormatProblem.Replaced"/>. It never mixes two versions. Open the file again to get the new one.
/// </remarks>
/// <example>
/// <code>
/// RemoteFile file = RemoteFile.FromUrl(new Uri("https://example.com/words.hpx?signature=secret")) with { MaxDownloadBytes = 1 &lt;&lt; 30 };
/// Console.WriteLine(file); // https://example.com/words.hpx
/// </code>
/// </example>
public sealed record RemoteFile
{
    private readonly Func<RemoteSource> _connect;
    private readonly string _name;

    // Only FromUrl refers to HTTP, so a program that never calls it neither loads nor links it.
    private RemoteFile(string name, Func<RemoteSource> connect) => (_name, _connect) = (name, connect);

    /// <summary>The largest file or shard that is fetched whole, which then stays in memory. The default is 256 MiB.</summary>
    public long MaxDownloadBytes
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value, nameof(MaxDownloadBytes));
            field = value;
        }
    } = 256 << 20;

    /// <summary>A file on a server that answers range requests. Only GET is used, so a presigned URL works.</summary>
    /// <param name="url">An http or https URL. A manifest's shards are looked for beside it, with the same query.</param>
    /// <param name="options">The headers, time-out and retries.</param>
    /// <exception cref="ArgumentException">It is another kind of URL.</exception>
    public static RemoteFile FromUrl(Uri url, HttpKeyOptions? options = null)
    {
        HttpKeyOptions settings = HttpKeyOptions.CheckedFor(url, options);
        return new RemoteFile(UrlSource.NameOf(url), () => new UrlSource(url, settings));
    }

    /// <summary>A file that your own reader fetches. It stays yours to dispose, after the index.</summary>
    /// <param name="reader">Reads parts of the file.</param>
    /// <param name="name">What errors call the file.</param>
    public static RemoteFile FromReader(IRangeReader reader, string name = "The remote file")
    {
        ArgumentNullException.ThrowIfNull(reader);
        ArgumentNullException.ThrowIfNull(name);
        return new RemoteFile(name, () => new ReaderSource(reader, name));
    }

    /// <summary>What errors call the file. A URL's query and password are left out.</summary>
    public override string ToString() => _name;

    internal async Task<IndexFile> OpenAsync(OpenOptions options, CancellationToken cancellationToken)
    {
        RemoteSource source = _connect();
        source.MaxDownloadBytes = MaxDownloadBytes;
        IndexFile file = await RemoteOpener.OpenAsync(source, options, cancellationToken).ConfigureAwait(false);
        file.Refetch = () => Open(options);
        return file;
    }

    /// <summary>Its checkpoints let C and Python stop the wait.</summary>
    internal IndexFile Open(OpenOptions options)
    {
        using var stop = new CancellationTokenSource();
        Task<IndexFile> opening = OpenAsync(options, stop.Token);
        try
        {
            Waits.For(opening);
        }
        catch
        {
            stop.Cancel();
            opening.ContinueWith(static late => late.Result.Dispose(), default, TaskContinuationOptions.OnlyOnRanToCompletion, TaskScheduler.Default);
            throw;
        }

        return opening.GetAwaiter().GetResult();
    }
}
