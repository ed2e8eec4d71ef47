using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Stores;

/// <summary>A small text, and a way to open its sidecar against a <see cref="FaultyServer"/>.</summary>
public abstract class HttpTest : IDisposable
{
    protected static readonly byte[] Text = TextFiles.Numbered(200);
    protected static readonly HttpKeyOptions Options = new() { Retries = 2, FirstPause = TimeSpan.FromMilliseconds(1) };

    private readonly TemporaryDirectory _directory = new();

    public void Dispose()
    {
        _directory.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Makes a query that reads one key.</summary>
    protected static void AssertAnswers(PrefixIndex index) => Assert.Equal(100, index.Count("0001"));

    protected static void AssertFails(PrefixIndex index, string message)
    {
        IOException error = Assert.ThrowsAny<IOException>(() => index.Count("0001"));
        Assert.Contains(message, error.Message, StringComparison.Ordinal);
        Assert.Contains("/keys.txt ", error.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("secret", error.ToString(), StringComparison.Ordinal);
    }

    private protected PrefixIndex Open(FaultyServer server, HttpKeyOptions options = null) => Open(server.Url, options);

    private protected PrefixIndex Open(Uri url, HttpKeyOptions options = null) =>
        PrefixIndex.Open(TextFiles.Index(_directory.PathOf("local.txt"), Text, Indexes.WithoutLabels), ExternalKeys.FromUrl(url, options ?? Options));
}
