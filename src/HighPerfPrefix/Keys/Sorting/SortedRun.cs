namespace HighPerfPrefix.Keys.Sorting;

/// <summary>Distinct keys in order, read once.</summary>
internal abstract class SortedRun : IDisposable
{
    /// <summary>The current key, valid until the next move.</summary>
    public abstract ReadOnlySpan<byte> Key { get; }

    /// <summary>The bytes that it shares with the key before it, or 0 for the first.</summary>
    public int Shared { get; protected set; }

    /// <summary>The merges that its keys have been through.</summary>
    public int Level { get; protected init; }

    public abstract bool MoveNext();

    public abstract void Dispose();
}

/// <summary>Keys that streamed out in order, read where they lie.</summary>
internal sealed class StreamedRun(PackedKeyStore keys, IDisposable owner) : SortedRun
{
    private long _rank = -1;

    public override ReadOnlySpan<byte> Key => keys[_rank];

    public override bool MoveNext()
    {
        if (++_rank >= keys.Count)
        {
            return false;
        }

        Shared = _rank == 0 ? 0 : keys.SharedBefore(_rank);
        return true;
    }

    public override void Dispose() => owner.Dispose();
}

/// <summary>The keys that a sorter has sorted, less the duplicates. The sorter stays its owner's.</summary>
internal sealed class BufferedRun(KeySorter keys) : SortedRun
{
    private long _position = -1;

    public override ReadOnlySpan<byte> Key => keys[_position];

    public override bool MoveNext()
    {
        while (++_position < keys.Count)
        {
            if (_position == 0)
            {
                return true;
            }

            keys.PrefetchAfter(_position);
            ReadOnlySpan<byte> key = Key;
            Shared = key.CommonPrefixLength(keys[_position - 1]);
            if (Shared < key.Length)
            {
                return true;
            }
        }

        return false;
    }

    public override void Dispose()
    {
    }
}
