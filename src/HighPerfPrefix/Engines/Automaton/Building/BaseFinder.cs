using System.Numerics;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Automaton.Building;

/// <summary>
/// Gives each state the first base whose slots are all free, among the last few blocks. It tests 64 bases at once: XOR with a byte
/// only moves the bits of a word of slots about.
/// </summary>
internal sealed class BaseFinder : IDisposable
{
    private const int WordsPerBlock = DoubleArray.BlockSlots / 64;
    private const int OpenWords = 4 * WordsPerBlock;

    // A bit for each slot and each base. The first block has none to give.
    private readonly NativeList<ulong> _freeSlots = new(WordsPerBlock);
    private readonly NativeList<ulong> _freeBases = new(WordsPerBlock);

    public long SlotCount => 64 * _freeSlots.Count;

    public ulong Place(ReadOnlySpan<Arc> arcs)
    {
        for (long word = Math.Max(_freeBases.Count - OpenWords, 0); ; word++)
        {
            if (word == _freeBases.Count)
            {
                AddBlock();
            }

            ulong bases = _freeBases[word];
            for (int i = 0; i < arcs.Length && bases != 0; i++)
            {
                ulong slots = _freeSlots[word ^ (arcs[i].Byte >> 6)];
                bases &= slots == 0 ? 0 : XorPlaces(slots, arcs[i].Byte);
            }

            if (bases != 0)
            {
                return Take((64 * word) + BitOperations.TrailingZeroCount(bases), arcs);
            }
        }
    }

    public void Dispose()
    {
        _freeSlots.Dispose();
        _freeBases.Dispose();
    }

    /// <summary>Moves bit i to bit i XOR the low six bits of the value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong XorPlaces(ulong bits, int value)
    {
        bits = Swap(Swap(bits, value & 1, 0x5555_5555_5555_5555), value & 2, 0x3333_3333_3333_3333);
        bits = Swap(Swap(bits, value & 4, 0x0F0F_0F0F_0F0F_0F0F), value & 8, 0x00FF_00FF_00FF_00FF);
        return BitOperations.RotateLeft(Swap(bits, value & 16, 0x0000_FFFF_0000_FFFF), value & 32);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static ulong Swap(ulong bits, int distance, ulong lower) => ((bits & lower) << distance) | ((bits & ~lower) >> distance);
    }

    // A free slot holds the low byte of its own number, which only a base that ends in a zero byte would take for its arc.
    private void AddBlock()
    {
        _freeSlots.Extend(WordsPerBlock).Fill(ulong.MaxValue);
        _freeBases.Extend(WordsPerBlock).Fill(ulong.MaxValue);
        _freeBases[_freeBases.Count - WordsPerBlock] = ~1UL;
    }

    private ulong Take(long state, ReadOnlySpan<Arc> arcs)
    {
        _freeBases[state >> 6] &= ~(1UL << (int)state);
        foreach (Arc arc in arcs)
        {
            _freeSlots[(state ^ arc.Byte) >> 6] &= ~(1UL << (int)(state ^ arc.Byte));
        }

        return (ulong)state;
    }
}
