using System.Numerics;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions.Monotone;
using HighPerfPrefix.Hashing;

namespace HighPerfPrefix.Engines.Paper;

/// <summary>What every structure over a trie starts with, so that it can stand alone: its seed and its alphabet.</summary>
internal static class TrieHeader
{
    private const int MaxSymbolShift = 5;

    public static (PrefixHasher Hasher, int SymbolShift) Read(LayoutReader layout) =>
        (new PrefixHasher(layout.ReadWord()), (int)layout.ReadCount(MaxSymbolShift));

    public static void Write(LayoutWriter layout, CompactedTrie trie, PrefixHasher hasher)
    {
        layout.WriteWord(hasher.Seed);
        layout.WriteCount(trie.SymbolShift);
    }

    public static int ShiftOf(int symbolBits) => symbolBits is 1 or 8 or 16 or 32
        ? BitOperations.Log2((uint)symbolBits)
        : throw new ArgumentOutOfRangeException(nameof(symbolBits), symbolBits, "A symbol has 1, 8, 16 or 32 bits.");

    /// <summary>All of a caller's buffer.</summary>
    /// <exception cref="ArgumentException">It ends inside a symbol.</exception>
    public static BitString WholeSymbols(ReadOnlySpan<byte> bytes, int symbolShift, [CallerArgumentExpression(nameof(bytes))] string? name = null) =>
        ((8L * bytes.Length) & ((1 << symbolShift) - 1)) == 0
            ? new BitString(bytes)
            : throw new ArgumentException($"{bytes.Length} bytes end inside a symbol of {1 << symbolShift} bits; pass whole symbols.", name);
}
