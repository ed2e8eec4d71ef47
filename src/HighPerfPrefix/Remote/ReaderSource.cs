using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Remote;

/// <summary>A file that the caller's own reader fetches.</summary>
/// <param name="reader">The reader.</param>
/// <param name="name">What errors call the file.</param>
/// <param name="manifest">The file that names this one as a shard, if any.</param>
internal sealed class ReaderSource(IRangeReader reader, string name, ReaderSource? manifest = null) : RemoteSource(name, manifest)
{
    private readonly CancellationTokenSource _closing = manifest?._closing ?? new();
    private long _length;

    public override long Length => _length;

    public override async Task<int> ReadStartAsync(byte[] buffer, CancellationToken cancellationToken)
    {
        // A small file's header tells that it is all there, which spares a read that would find its end.
        int filled = 0;
        for (int read = -1; read != 0 && filled < Math.Min(buffer.Length, filled < FileHeader.SizeInBytes ? long.MaxValue : _length);)
        {
            filled += read = await ReadSomeAsync(filled, buffer.AsMemory(filled), cancellationToken).ConfigureAwait(false);
            _length = LengthByHeader(buffer.AsSpan(0, filled), isWhole: read == 0);
        }

        return filled;
    }

    public override async Task ReadAsync(long offset, Memory<byte> buffer, CancellationToken cancellationToken)
    {
        for (int filled = 0, read; filled < buffer.Length; filled += read > 0 ? read : throw new EndOfStreamException())
        {
            read = await ReadSomeAsync(offset + filled, buffer[filled..], cancellationToken).ConfigureAwait(false);
        }
    }

    public override void Interrupt()
    {
        Callback.RequireOutside(Root);
        _closing.Cancel();
    }

    public override void Dispose()
    {
        // A shard's reader was opened for us, and any other is the caller's.
        if (Root != this)
        {
            (reader as IDisposable)?.Dispose();
        }
    }

    protected override RemoteSource Beside(string relativePath)
    {
        using var callback = new Callback(Root);
        using var waits = new Waits(suspends: false, CancellationToken.None);
        return reader.OpenShard(relativePath) is IRangeReader shard
            ? new ReaderSource(shard, $"{relativePath} beside {Name}", this)
            : throw new MissingCompanionException(
                $"{Name} is a manifest, and its reader does not open its shard {relativePath}; let it open shards.", relativePath);
    }

    private async Task<int> ReadSomeAsync(long offset, Memory<byte> buffer, CancellationToken cancellationToken)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, _closing.Token);
        try
        {
            // The reader may ignore the token.
            stop.Token.ThrowIfCancellationRequested();
            Root.Meter.Add(requests: 1, bytes: 0);
            int read = await Call(offset, buffer, stop.Token).WaitAsync(stop.Token).ConfigureAwait(false);
            Root.Meter.Add(requests: 0, Math.Max(read, 0));
            return read >= 0 && read <= buffer.Length
                ? read
                : throw new IOException($"The reader of {Name} reported {read} bytes when it was asked for {buffer.Length}; correct it.");
        }
        catch (OperationCanceledException) when (_closing.IsCancellationRequested && !cancellationToken.IsCancellationRequested)
        {
            throw new ObjectDisposedException(
                objectName: null, $"The index was disposed during a read of {Name}; keep it open until its queries have finished.");
        }
    }

    private Task<int> Call(long offset, Memory<byte> buffer, CancellationToken cancellationToken)
    {
        // The reader may itself query an index, which must then wait as usual.
        using var callback = new Callback(Root);
        using var waits = new Waits(suspends: false, cancellationToken);
        return reader.ReadAsync(offset, buffer, cancellationToken).AsTask();
    }
}
