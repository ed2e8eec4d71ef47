namespace HighPerfPrefix.Files;

/// <summary>A file that is read by ranges and not mapped. Any number of threads may read at once.</summary>
internal abstract class ByteSource : IDisposable
{
    public TrafficMeter Meter { get; } = new();

    /// <summary>The file's size, which a remote one learns with its first read.</summary>
    public abstract long Length { get; }

    /// <summary>Whether a read takes so long that it should start early, and may as well bring some bytes that nobody needs.</summary>
    public virtual bool IsRemote => false;

    /// <summary>Fills a buffer, or throws. A local file does so before it returns.</summary>
    /// <exception cref="EndOfStreamException">The file ends too soon.</exception>
    public abstract Task ReadAsync(long offset, Memory<byte> buffer, CancellationToken cancellationToken);

    /// <summary>Says that a range will be read soon, so that the disk can work on several at once.</summary>
    public virtual void Announce(long offset, int length)
    {
    }

    /// <summary>Ends the reads that are waiting, since the index is about to wait for them. It throws if this thread is inside one.</summary>
    public virtual void Interrupt()
    {
    }

    public abstract void Dispose();
}
