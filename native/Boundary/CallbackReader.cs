using System.Text;

namespace HighPerfPrefix.Native;

/// <summary>The caller's <c>read</c>. Each read is over when it returns, so nothing waits for the thread pool, which a forked child lacks.</summary>
internal unsafe class CallbackReader(CRemote remote, string name) : IRangeReader
{
    public static RemoteFile FileOf(CRemote remote)
    {
        string name = remote.Name is null ? "The remote file" : Pointers.Name(remote.Name);
        return RemoteFile.FromReader(new CallbackReader(remote, name), name);
    }

    public ValueTask<int> ReadAsync(long offset, Memory<byte> buffer, CancellationToken cancellationToken)
    {
        nuint read = 0;
        fixed (byte* room = buffer.Span)
        {
            if (remote.Read(remote.Context, (ulong)offset, room, (nuint)buffer.Length, &read) is not 0 and int code)
            {
                throw Failed($"its reader returned {code} at offset {offset}; the reader's own error has the cause");
            }
        }

        return read <= (nuint)buffer.Length
            ? new ValueTask<int>((int)read)
            : throw Failed($"its reader reported {read} bytes when it was asked for {buffer.Length}; correct the reader");
    }

    public IRangeReader? OpenShard(string relativePath)
    {
        if (remote.OpenShard is null)
        {
            return null;
        }

        void* context = null;
        fixed (byte* path = Encoding.UTF8.GetBytes(relativePath + '\0'))
        {
            if (remote.OpenShard(remote.Context, (sbyte*)path, &context) is not 0 and int code)
            {
                throw Failed($"opening its shard {relativePath} returned {code}; the reader's own error has the cause");
            }
        }

        return new Shard(remote with { Context = context }, $"{relativePath} beside {name}");
    }

    private StatusException Failed(string cause) => new(Status.CallbackFailed, $"{name} cannot be read: {cause}.");

    private sealed class Shard : CallbackReader, IDisposable
    {
        private readonly CRemote _opened;
        private int _isClosed;

        public Shard(CRemote opened, string shardName)
            : base(opened, shardName) => _opened = opened;

        public void Dispose()
        {
            if (Interlocked.Exchange(ref _isClosed, 1) == 0 && _opened.CloseShard is not null)
            {
                _opened.CloseShard(_opened.Context);
            }
        }
    }
}
