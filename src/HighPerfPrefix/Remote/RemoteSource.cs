using System.Runtime.InteropServices;
using HighPerfPrefix.Files;
using HighPerfPrefix.Format;
using HighPerfPrefix.Stores;
using HighPerfPrefix.Stores.External;

namespace HighPerfPrefix.Remote;

/// <summary>An open <see cref="RemoteFile"/>, which also leads to the files beside it.</summary>
/// <remarks>A shard shares its manifest's meter and interruption, which so cover it while it opens, and if that fails.</remarks>
internal abstract class RemoteSource(string name, RemoteSource? manifest) : ByteSource
{
    public string Name => name;

    public long MaxDownloadBytes { get; set; }

    public sealed override bool IsRemote => true;

    protected RemoteSource Root => manifest ?? this;

    /// <summary>Makes the first read, which may reach past the file's end, and returns how many bytes it brought. Then the length is known.</summary>
    public abstract Task<int> ReadStartAsync(byte[] buffer, CancellationToken cancellationToken);

    /// <summary>A shard of this manifest, which has not been read yet.</summary>
    public RemoteSource Shard(string relativePath)
    {
        RemoteSource shard = Beside(Confined(relativePath));
        shard.MaxDownloadBytes = MaxDownloadBytes;
        return shard;
    }

    /// <summary>The text of this sidecar.</summary>
    public virtual KeyStore OpenText(Sidecar sidecar) => throw new IndexFormatException(
        FormatProblem.WrongKind, $"{Name} is a sidecar, whose text a reader of your own cannot fetch; build it with the paged engine.");

    /// <summary>The size that a file's start gives it, for a source that does not tell. A shorter read has met the end.</summary>
    protected static long LengthByHeader(ReadOnlySpan<byte> start, bool isWhole) => isWhole || start.Length < FileHeader.SizeInBytes
        ? start.Length
        : Math.Max(MemoryMarshal.Read<FileHeader>(start).FileBytes, start.Length);

    protected abstract RemoteSource Beside(string relativePath);

    /// <summary>The path comes from the remote file. It must not send the caller's credentials, or the caller's reader, anywhere else.</summary>
    protected string Confined(string relativePath) =>
        relativePath.Split('/').Any(part => part is "" or "." or ".." || part.AsSpan().ContainsAny("\\:\0"))
            ? throw new IndexFormatException(
                FormatProblem.WrongKind,
                $"{Name} names a file outside its own folder, which a remote file may not; put its other files beside or below it, and build or join it again.")
            : relativePath;
}
