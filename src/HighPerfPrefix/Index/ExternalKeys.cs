using HighPerfPrefix.Stores;
using HighPerfPrefix.Stores.External;
using HighPerfPrefix.Stores.Http;

namespace HighPerfPrefix;

/// <summary>
/// Where a sidecar index finds its keys. Such an index leaves them in your sorted text file, and this names the file's
/// new path, or its URL, after it has moved.
/// </summary>
/// <remarks>
/// A query reads only the parts of the text that it needs; over HTTP, it uses range requests. One instance may serve
/// many indexes.
/// </remarks>
/// <example>
/// <code>
/// File.WriteAllText("months.txt", "june\nmarch\nmay\n");
/// PrefixIndex.BuildSidecar("months.txt", "sidecar.hpx").Dispose();
/// File.Move("months.txt", "moved.txt");
///
/// using PrefixIndex index = PrefixIndex.Open("sidecar.hpx", ExternalKeys.FromFile("moved.txt"));
/// Console.WriteLine(index.Count("ma")); // 2
///
/// // The same index, with the text on a server.
/// static PrefixIndex OpenRemote(Uri url) => PrefixIndex.Open("sidecar.hpx", ExternalKeys.FromUrl(url));
/// </code>
/// </example>
public sealed class ExternalKeys
{
    // Only FromUrl refers to HTTP, so a program that never calls it neither loads nor links it.
    private ExternalKeys(Func<Sidecar, KeyStore> open) => Open = open;

    internal Func<Sidecar, KeyStore> Open { get; }

    /// <summary>The text file, or a copy of it, under another path.</summary>
    public static ExternalKeys FromFile(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return new ExternalKeys(sidecar => new TextKeyStore(sidecar, path));
    }

    /// <summary>
    /// The text file on a server that answers range requests. Opening makes no request. A query throws
    /// <see cref="IOException"/> if the server fails, and <see cref="IndexFormatException"/> if the file has changed.
    /// </summary>
    /// <param name="url">An http or https URL, which may be presigned. No error shows its query or its credentials.</param>
    /// <param name="options">Time-out, retries, and headers or a client.</param>
    public static ExternalKeys FromUrl(Uri url, HttpKeyOptions? options = null)
    {
        HttpKeyOptions settings = HttpKeyOptions.CheckedFor(url, options);
        return new ExternalKeys(sidecar => new HttpKeyStore(sidecar, url, settings));
    }
}
