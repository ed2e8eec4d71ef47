using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Sorting;

/// <summary>
/// A front-coded run: for each key, how many bytes it shares with the one before, how many follow,
/// those, and any tag. A count takes seven bits a byte. Reading takes the memory of one key.
/// </summary>
internal sealed class CodedRun : SortedRun
{
    private const int MoreFollows = 0x80;

    private readonly Spool<byte> _coded;
    private readonly NativeList<byte> _key = new();
    private long _offset;
    private long _tag;

    /// <summary>Writes out all of another run: to a scratch file in the folder, or to memory if that is null.</summary>
    public CodedRun(SortedRun source, string? folder, CancellationToken cancellationToken)
        : base(source.HasTags)
    {
        Level = source.Level;
        _coded = new Spool<byte>(folder);
        try
        {
            for (long written = 0; source.MoveNext(); written++)
            {
                cancellationToken.ThrowIfCancellationRequested();
                Checkpoint.PassAt(written, cancellationToken);
                ReadOnlySpan<byte> rest = source.Key[source.Shared..];
                WriteCount(source.Shared);
                WriteCount(rest.Length);
                _coded.AddRange(rest);
                if (HasTags)
                {
                    WriteCount(source.Tag);
                }
            }

            _coded.Shrink();
            _coded.Finish();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public long BytesInMemory => _coded.Tail.Capacity;

    public override ReadOnlySpan<byte> Key => _key.AsSpan();

    public override long Tag => _tag;

    public override bool MoveNext()
    {
        if (_offset == _coded.Count)
        {
            return false;
        }

        Shared = (int)ReadCount();
        int restLength = (int)ReadCount();
        _key.Truncate(Shared);
        if (Shared + restLength > _key.Capacity)
        {
            _key.SetCapacity(Shared + restLength);
        }

        _key.AddRange(_coded.Region.Bytes(_offset, restLength));
        _offset += restLength;
        _tag = HasTags ? ReadCount() : 0;

        // A merge reads more runs at once than the hardware prefetcher can track.
        _coded.Region.PrefetchPair(_offset + 64);
        return true;
    }

    public override void Dispose()
    {
        _coded.Dispose();
        _key.Dispose();
    }

    private void WriteCount(long count)
    {
        for (; count >= MoreFollows; count >>= 7)
        {
            _coded.Tail.Add((byte)(count | MoreFollows));
        }

        _coded.Tail.Add((byte)count);
    }

    private long ReadCount()
    {
        long count = 0;
        for (int shift = 0; ; shift += 7)
        {
            long part = _coded[_offset++];
            count |= (part & ~MoreFollows) << shift;
            if (part < MoreFollows)
            {
                return count;
            }
        }
    }
}
