using System.Buffers.Binary;
using System.Buffers.Text;
using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace HighPerfPrefix.Stores;

/// <summary>
/// Computes a key set's identity, which depends on the keys alone and not on the engine or the store.
/// Bytes and lengths are hashed apart, so that both can be fed in bulk.
/// </summary>
internal sealed class KeySetHasher
{
    private const int IdBytes = 16;

    private readonly XxHash128 _bytes = new();
    private readonly XxHash128 _lengths = new();

    public static string ToText(UInt128 id)
    {
        Span<byte> bytes = stackalloc byte[IdBytes];
        BinaryPrimitives.WriteUInt128LittleEndian(bytes, id);
        return Base64Url.EncodeToString(bytes);
    }

    public static UInt128 IdOf(KeyStore keys, long count, CancellationToken cancellationToken)
    {
        var hasher = new KeySetHasher();
        Unsafe.SkipInit(out KeyScratch scratch);
        KeyReader? reader = keys.ListsThroughReader && count > 0 ? keys.OpenReader(new RankRange(0, count), descending: false) : null;
        for (long rank = 0; rank < count; rank++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Checkpoint.PassAt(rank, cancellationToken);
            ReadOnlySpan<byte> key = reader is null ? keys.Read(rank, scratch) : reader.Read(rank);
            hasher.Append(key, [key.Length]);
        }

        return hasher.GetId();
    }

    /// <summary>Adds the next keys, given end to end with their lengths.</summary>
    public void Append(ReadOnlySpan<byte> keys, ReadOnlySpan<int> lengths)
    {
        _bytes.Append(keys);
        _lengths.Append(MemoryMarshal.AsBytes(lengths));
    }

    public UInt128 GetId() =>
        XxHash128.HashToUInt128(MemoryMarshal.AsBytes<UInt128>([_bytes.GetCurrentHashAsUInt128(), _lengths.GetCurrentHashAsUInt128()]));
}
