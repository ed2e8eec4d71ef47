using System.Diagnostics;
using System.Runtime.InteropServices;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Hashing;

/// <summary>A bit string that was cut from one text of a <see cref="HashedBatch"/>. Unlike a <see cref="BitString"/>, it can lie in a list.</summary>
/// <param name="Length">Its bits.</param>
/// <param name="Text">The number of its text.</param>
/// <param name="Last">Its last byte, which need not be the text's.</param>
internal readonly record struct Excerpt(long Length, int Text, byte Last)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Excerpt Of(int text, scoped in BitString bits) => new(bits.Length, text, bits.Last);
}

/// <summary>
/// A few texts of a batch, each after its one pass of hashing. The searches over them take one probe at a time for all, in loops
/// that do not branch on the data, so that the processor overlaps their multiplications and their cache misses.
/// </summary>
internal readonly ref struct HashedBatch
{
    /// <summary>The most texts.</summary>
    public const int MaxCount = PerQuery.Length;

    private readonly PrefixHasher _hasher;
    private readonly KeyBatch _texts;
    private readonly int _first;
    private readonly Span<PrefixHashes> _sums;

    /// <summary>Hashes as many texts, from number <paramref name="first"/> on, as there are sums, and gives the whole of each.</summary>
    public HashedBatch(PrefixHasher hasher, KeyBatch texts, int first, Span<PrefixHashes> sums, scoped Span<Excerpt> wholes)
    {
        _hasher = hasher;
        _texts = texts;
        _first = first;
        _sums = sums;
        for (int i = 0; i < sums.Length; i++)
        {
            ReadOnlySpan<byte> text = texts[first + i];
            sums[i].Prepare(hasher, text, text.Length);
            wholes[i] = Excerpt.Of(i, new BitString(text));
        }
    }

    /// <summary>An excerpt as a string of its own, for the rare cases that are finished one by one.</summary>
    public HashedString this[Excerpt excerpt] => new(_hasher, BitsOf(excerpt), ref _sums[excerpt.Text]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BitString BitsOf(Excerpt excerpt) => new(_texts[_first + excerpt.Text], excerpt.Length, excerpt.Last);

    /// <summary>As <see cref="BitString.Prefix"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Excerpt Prefix(in Excerpt whole, long length) =>
        length > PrefixHashes.NearBits ? FarPrefix(whole, length) : new(length, whole.Text, (byte)Cut(whole, (int)length).Last);

    /// <summary>As <see cref="HashedString.HashOf"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong HashOf(in Excerpt excerpt) => HashOfPrefix(excerpt, excerpt.Length);

    public void HashesOf(scoped ReadOnlySpan<Excerpt> excerpts, scoped Span<ulong> hashes)
    {
        for (int i = 0; i < excerpts.Length; i++)
        {
            hashes[i] = HashOf(excerpts[i]);
        }
    }

    /// <summary>The hash of an excerpt's first bits. The caller keeps the length within the excerpt's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong HashOfPrefix(in Excerpt whole, long length) => length > PrefixHashes.NearBits ? FarHash(whole, length) : Cut(whole, (int)length).Hash;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (ulong Hash, int Last) Cut(in Excerpt whole, int length)
    {
        // Every excerpt names one of the texts.
        Debug.Assert(whole.Text < _sums.Length);
        return Unsafe.Add(ref MemoryMarshal.GetReference(_sums), (uint)whole.Text).Cut(_hasher, length, whole.Length, whole.Last);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Excerpt FarPrefix(Excerpt whole, long length) => Excerpt.Of(whole.Text, BitsOf(whole).Prefix(length));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private ulong FarHash(Excerpt whole, long length) => this[whole].HashOfPrefix(length);
}
