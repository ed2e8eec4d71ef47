using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>The first half of a weak search: from a prefix to its exit node's name.</summary>
internal static unsafe class Tries
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_trie_build")]
    public static Status Build(CBatch* keys, CTrieOptions* options, CTrie** @out) =>
        Handles.Create(@out, () =>
        {
            CTrieOptions known = Growable.Read(options);
            return HollowZFastTrie.Build(BatchReader.Whole(keys), Halves.SymbolBitsOf(known), maxThreads: Forks.UsableThreads(known.MaxThreads));
        });

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_get_trie")]
    public static Status Get(CIndex* index, CTrie** @out) =>
        Handles.Create(@out, () => Handles.Of(index).Trie ?? throw Halves.MissingFrom(Handles.Of(index)));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_trie_open")]
    public static Status Open(sbyte* path, uint flags, CTrie** @out) =>
        Handles.Create(@out, () => Opening.Checked(flags, loading => OpenEitherKind(Pointers.Path(path), loading)));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_trie_save")]
    public static Status Save(CTrie* trie, sbyte* path) => Failure.Guard(() => Handles.Of(trie).Save(Pointers.Path(path)));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_trie_symbol_bits")]
    public static Status SymbolBits(CTrie* trie, uint* @out)
    {
        try
        {
            Result(@out) = (uint)Handles.Of(trie).SymbolBits;
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_trie_name_length")]
    public static Status NameLength(CTrie* trie, byte* prefix, nuint symbols, nuint* @out)
    {
        try
        {
            ExitNodeMap map = Handles.Of(trie);
            Result(@out) = (nuint)map.NameLength(Bytes(prefix, Halves.BytesIn(symbols, map.SymbolBits)), (int)symbols);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_trie_name_length_batch")]
    public static Status NameLengthBatch(CTrie* trie, CBatch* prefixes, ulong* symbols, ulong* @out)
    {
        try
        {
            ExitNodeMap map = Handles.Of(trie);
            Span<int> lengths = stackalloc int[Halves.PieceStrings], names = stackalloc int[Halves.PieceStrings];
            var pieces = new BatchReader(prefixes, stackalloc int[BatchReader.ScratchOffsets]) { CutsAlways = true };
            while (pieces.MoveNext())
            {
                Require(@out, "out");
                if (symbols is null)
                {
                    map.NameLength(pieces.Current, names);
                }
                else
                {
                    map.NameLength(pieces.Current, Halves.LengthsOf(pieces, symbols, lengths), names);
                }

                for (int i = 0; i < pieces.Current.Count; i++)
                {
                    @out[pieces.First + (nuint)i] = (ulong)names[i];
                }
            }

            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_trie_close")]
    public static void Close(CTrie* trie) => Handles.Close(trie);

    // The half that a constant-time index hands out is saved as its own kind.
    private static ExitNodeMap OpenEitherKind(string path, OpenOptions loading)
    {
        try
        {
            return ConstantTimeMap.Open(path, loading);
        }
        catch (IndexFormatException error) when (error.Problem == FormatProblem.WrongKind)
        {
            return HollowZFastTrie.Open(path, loading);
        }
    }
}
