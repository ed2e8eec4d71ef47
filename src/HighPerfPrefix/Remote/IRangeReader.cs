namespace HighPerfPrefix;

/// <summary>Your own way to read parts of a file, such as an object in a private bucket. Many threads may call it at once.</summary>
/// <example>
/// <code>
/// using (PrefixIndex built = PrefixIndex.Build(["march", "may"], new BuildOptions { Engine = IndexEngine.Paged }))
/// {
///     built.Save("bucket.hpx");
/// }
///
/// using var handle = File.OpenHandle("bucket.hpx");
/// using PrefixIndex index = PrefixIndex.OpenRemote(RemoteFile.FromReader(new HandleReader(handle)));
/// Console.WriteLine(index.Count("ma")); // 2
///
/// sealed class HandleReader(Microsoft.Win32.SafeHandles.SafeFileHandle file) : IRangeReader
/// {
///     public ValueTask&lt;int&gt; ReadAsync(long offset, Memory&lt;byte&gt; buffer, CancellationToken cancellationToken) =>
///         RandomAccess.ReadAsync(file, buffer, offset, cancellationToken);
/// }
/// </code>
/// </example>
public interface IRangeReader
{
    /// <summary>Reads from an offset, and returns how many bytes it got. Fewer than fit are fine, and 0 means the end of the file.</summary>
    /// <remarks>The first read is of 64 KiB, which may reach past the end. What this throws reaches the caller of the query.</remarks>
    ValueTask<int> ReadAsync(long offset, Memory<byte> buffer, CancellationToken cancellationToken);

    /// <summary>A reader for a shard of this manifest, or null if there is none. One that is <see cref="IDisposable"/> is disposed with the index.</summary>
    /// <param name="relativePath">From the manifest's folder, with forward slashes. It never leaves that folder.</param>
    IRangeReader? OpenShard(string relativePath) => null;
}
