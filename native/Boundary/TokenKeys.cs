using System.Buffers.Binary;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Queries;

namespace HighPerfPrefix.Native;

/// <summary>What a token index's handle leads to. C passes every token in 32 bits, whatever the file stores it in.</summary>
internal sealed class TokenKeys(PrefixIndex bytes) : IDisposable
{
    public const int StackBytes = 512;

    private readonly int _tokenBytes = (int)AlphabetSection.Of(bytes.File) / 8;

    /// <summary>The same keys as big-endian bytes.</summary>
    public PrefixIndex Bytes => bytes;

    public TokenFollower Follower => new(bytes.Walker(), _tokenBytes);

    public static PrefixIndex Open(IndexFile opened) => opened.ReadAs(file =>
        PrefixIndex.Open(file, keys: null, AlphabetSection.Of(file) == Alphabet.Tokens16 ? Alphabet.Tokens16 : Alphabet.Tokens32));

    /// <summary>Appends tokens as a file stores them. Returns false if one is too large for that, and so in no key.</summary>
    public static bool TryEncode(scoped ReadOnlySpan<uint> tokens, int tokenBytes, ref Scratch<byte> encoded)
    {
        Span<byte> room = encoded.Reserve(tokens.Length <= KeyLimit.MaxBytes ? tokens.Length * tokenBytes : 0);
        if (tokens.Length > KeyLimit.MaxBytes || (tokenBytes == sizeof(ushort) && tokens.ContainsAnyExceptInRange(0u, ushort.MaxValue)))
        {
            return false;
        }

        if (tokenBytes == sizeof(uint))
        {
            BinaryPrimitives.ReverseEndianness(tokens, MemoryMarshal.Cast<byte, uint>(room));
        }

        for (int i = 0; tokenBytes == sizeof(ushort) && i < tokens.Length; i++)
        {
            BinaryPrimitives.WriteUInt16BigEndian(room[(i * sizeof(ushort))..], (ushort)tokens[i]);
        }

        encoded.Length += tokens.Length * tokenBytes;
        return true;
    }

    /// <summary>Asks about some tokens. If no key can hold them, the answer is the default.</summary>
    public TAnswer? Ask<TRoom, TAnswer>(ReadOnlySpan<uint> tokens, Span<TRoom> room, Func<TokenKeys, ReadOnlySpan<byte>, Span<TRoom>, TAnswer> query)
    {
        var encoded = new Scratch<byte>(stackalloc byte[StackBytes]);
        TAnswer? answer = TryEncode(tokens, _tokenBytes, ref encoded) ? query(this, encoded.Written, room) : default;
        encoded.Dispose();
        return answer;
    }

    /// <summary>Writes as much of a key as fits, and returns its length.</summary>
    public int CopyKey(long rank, Span<uint> tokens)
    {
        ReadOnlySpan<byte> key = bytes.GetKey(rank, stackalloc byte[StackBytes]);
        for (int i = 0; i < Math.Min(tokens.Length, key.Length / _tokenBytes); i++)
        {
            ReadOnlySpan<byte> token = key[(i * _tokenBytes)..];
            tokens[i] = _tokenBytes == sizeof(uint) ? BinaryPrimitives.ReadUInt32BigEndian(token) : BinaryPrimitives.ReadUInt16BigEndian(token);
        }

        return key.Length / _tokenBytes;
    }

    public void Dispose() => bytes.Dispose();
}
