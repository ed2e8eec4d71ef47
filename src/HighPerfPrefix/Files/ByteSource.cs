namespace HighPerfPrefix.Files;

/// <summary>A file that is read by ranges and not mapped. Any number of threads may read at once.</summary>
internal abstract class ByteSource : IDisposable
{
    private long _requests;
    private long _bytes;

    /// <summary>The file's size, which a remote one learns with its first read.</summary>
    public abstract long Length { get; }

    /// <summary>Whether a read takes so long that it should start early, and may as well bring some bytes that nobody needs.</summary>
    public virtual bool IsRemote => false;

    /// <summary>The reads so far, and the bytes that they asked for.</summary>
    public (long Requests, long Bytes) Traffic => (Interlocked.Read(ref _requests), Interlocked.Read(ref _bytes));

    /// <summary>Fills a buffer, or throws. A local file does so before it returns.</summary>
    /// <exception cref="EndOfStreamException">The file ends too soon.</exception>
    public abstract Task ReadAsync(long offset, Memory<byte> buffer, CancellationToken cancellationToken);

    /// <summary>Says that a range will be read soon, so that the disk can work on several at once.</summary>
    public virtual void Announce(long offset, int length)
    {
    }

    /// <summary>Ends the reads that are waiting, since the index is about to wait for them.</summary>
    public virtual void Interrupt()
    {
    }

    public abstract void Dispose();

    protected void CountRead(int bytes)
    {
        Interlocked.Increment(ref _requests);
        Interlocked.Add(ref _bytes, bytes);
    }
}
