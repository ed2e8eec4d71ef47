using HighPerfPrefix.Http;
using HighPerfPrefix.Stores;
using HighPerfPrefix.Stores.External;
using HighPerfPrefix.Stores.Http;

namespace HighPerfPrefix.Remote;

/// <summary>A file behind HTTP range requests.</summary>
internal sealed class UrlSource : RemoteSource
{
    private readonly Uri _url;
    private readonly HttpKeyOptions _options;
    private readonly ExpectedFile _file = new(size: null, static (name, _) => IndexFormatException.Replaced(name));
    private readonly RangeClient _client;
    private bool _isSizeTold;

    public UrlSource(Uri url, HttpKeyOptions options, UrlSource? manifest = null)
        : base(NameOf(url), manifest)
    {
        _client = new RangeClient(url, _file, options, Root.Meter);
        (_url, _options) = (url, options);
    }

    public override long Length => _file.Bytes.GetValueOrDefault();

    // The files beside this one share its connections, and are closed before it.
    private HttpKeyOptions OptionsBeside => _options with { SharedClient = _client.Connections, SharedClosing = _client.Closing };

    public static string NameOf(Uri url) => new Destination(url).Name;

    public override async Task<int> ReadStartAsync(byte[] buffer, CancellationToken cancellationToken)
    {
        int length = await _client.ReadAsync(0, buffer, cancellationToken).ConfigureAwait(false);
        _isSizeTold = _file.Bytes is not null || length < buffer.Length;
        _file.Bytes ??= LengthByHeader(buffer.AsSpan(0, length), isWhole: length < buffer.Length);
        return length;
    }

    public override Task ReadAsync(long offset, Memory<byte> buffer, CancellationToken cancellationToken)
    {
        // The header is read again only after a checksum has failed. A mirror with a bad copy must not fail every later query.
        if (offset == 0)
        {
            _client.ForgetRedirect();
        }

        // Only opening reads past the size, for a file's changes, which its header does not count.
        if (offset + buffer.Length > Length)
        {
            _file.Bytes = _isSizeTold ? throw new EndOfStreamException() : offset + buffer.Length;
        }

        return _client.ReadAsync(offset, buffer, cancellationToken);
    }

    public override KeyStore OpenText(Sidecar sidecar) => new HttpKeyStore(sidecar, UrlBeside(Confined(sidecar.RelativePath)), OptionsBeside);

    public override void Interrupt() => _client.Interrupt();

    public override void Dispose() => _client.Dispose();

    protected override RemoteSource Beside(string relativePath) => new UrlSource(UrlBeside(relativePath), OptionsBeside, this);

    /// <summary>Each part of the path is escaped, so it can change neither the origin nor the query, which may hold a token for the whole folder.</summary>
    private Uri UrlBeside(string relativePath)
    {
        string target = new ExactUrl(_url).ForRequest.PathAndQuery;
        int query = target.IndexOf('?', StringComparison.Ordinal) is >= 0 and int mark ? mark : target.Length;
        return new Uri(
            _url.GetLeftPart(UriPartial.Authority) + target[..(target.LastIndexOf('/', query - 1) + 1)]
            + string.Join('/', relativePath.Split('/').Select(Uri.EscapeDataString)) + target[query..]);
    }
}
