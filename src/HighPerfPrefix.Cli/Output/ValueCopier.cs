using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Cli.Output;

/// <summary>Reads values into one buffer, where a paged index would allocate an array for each. A value is valid until the next is read.</summary>
internal sealed class ValueCopier(PrefixIndex index)
{
    private byte[] _buffer = new byte[4096];

    public ReadOnlySpan<byte> At(long rank)
    {
        int length = index.CopyValue(rank, _buffer);
        if (length > _buffer.Length)
        {
            _buffer = GC.AllocateUninitializedArray<byte>(length);
            index.CopyValue(rank, _buffer);
        }

        return _buffer.AsSpan(0, length);
    }

    public bool TryFind(scoped ReadOnlySpan<byte> key, out ReadOnlySpan<byte> value)
    {
        using ReadScope scope = index.BeginRead();
        long? rank = index.RankOfKey(key);
        value = rank is null ? default : At(rank.Value);
        return rank is not null;
    }
}
