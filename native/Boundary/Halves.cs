using HighPerfPrefix.Engines.Paper;

namespace HighPerfPrefix.Native;

/// <summary>What the exports of the trie and of the locator share.</summary>
internal static unsafe class Halves
{
    /// <summary>The most strings in a piece of a batch.</summary>
    public const int PieceStrings = BatchReader.ScratchOffsets - 1;

    public static int SymbolBitsOf(CTrieOptions options) => options.SymbolBits == 0 ? 8 : int.CreateSaturating(options.SymbolBits);

    public static nuint BytesIn(nuint symbols, int symbolBits) => (((nuint)Narrow(symbols) * (nuint)symbolBits) + 7) / 8;

    /// <summary>The symbols to read of each string of the current piece.</summary>
    public static ReadOnlySpan<int> LengthsOf(scoped in BatchReader pieces, ulong* symbols, Span<int> room)
    {
        for (int i = 0; i < pieces.Current.Count; i++)
        {
            room[i] = Narrow(symbols[pieces.First + (nuint)i]);
        }

        return room[..pieces.Current.Count];
    }

    public static StatusException MissingFrom(PrefixIndex index) => new(
        Status.Unsupported,
        index.Changes.LoggedCount > 0 && index.BuiltEngine is PaperEngine
            ? "An index with changes has no separate trie or locator; run a checkpoint, and open it again."
            : "This index has no separate trie or locator; build one file, not shards, with the zfast or the constant-time engine.");

    private static int Narrow(ulong symbols) => symbols <= int.MaxValue
        ? (int)symbols
        : throw StatusException.Invalid($"A string cannot have {symbols} symbols; check for a negative or unset length.");
}
