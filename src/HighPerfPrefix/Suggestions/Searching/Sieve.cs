using System.Numerics;

namespace HighPerfPrefix.Suggestions;

/// <summary>A set of numbers as one bit for each remainder by its size. All its own pass it, and about one in 256 of the others.</summary>
internal readonly ref struct Sieve
{
    private const int BitsPerNumber = 256;

    private readonly Span<ulong> _words;

    /// <param name="room">As many words as <see cref="WordsFor"/> says.</param>
    public Sieve(Span<ulong> room)
    {
        _words = room;
        room.Clear();
    }

    /// <summary>A power of two. With a bit for every number below the bound, no other passes.</summary>
    public static int WordsFor(long count, long bound) => (int)BitOperations.RoundUpToPowerOf2((ulong)(Math.Min(BitsPerNumber * count, bound) / 64) + 1);

    public void Add(int number) => _words[(number >> 6) & (_words.Length - 1)] |= 1UL << number;

    public bool Passes(int number) => ((_words[(number >> 6) & (_words.Length - 1)] >> number) & 1) != 0;
}
