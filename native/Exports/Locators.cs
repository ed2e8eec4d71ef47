using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>The second half of a weak search: from a node's name to its ranks.</summary>
internal static unsafe class Locators
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_locator_build")]
    public static Status Build(CBatch* keys, CTrieOptions* options, CLocator** @out) =>
        Handles.Create(@out, () =>
        {
            CTrieOptions known = Growable.Read(options);
            return RangeLocator.Build(BatchReader.Whole(keys), Halves.SymbolBitsOf(known), maxThreads: Forks.UsableThreads(known.MaxThreads));
        });

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_get_locator")]
    public static Status Get(CIndex* index, CLocator** @out) =>
        Handles.Create(@out, () => Handles.Of(index).Locator ?? throw Halves.MissingFrom(Handles.Of(index)));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_locator_open")]
    public static Status Open(sbyte* path, uint flags, CLocator** @out) =>
        Handles.Create(@out, () => Opening.Checked(flags, loading => RangeLocator.Open(Pointers.Path(path), loading)));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_locator_save")]
    public static Status Save(CLocator* locator, sbyte* path) => Failure.Guard(() => Handles.Of(locator).Save(Pointers.Path(path)));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_locator_symbol_bits")]
    public static Status SymbolBits(CLocator* locator, uint* @out)
    {
        try
        {
            Result(@out) = (uint)Handles.Of(locator).SymbolBits;
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_locator_locate")]
    public static Status Locate(CLocator* locator, byte* name, nuint symbols, CRange* @out)
    {
        try
        {
            RangeLocator ranges = Handles.Of(locator);
            Result(@out) = ranges.Locate(Bytes(name, Halves.BytesIn(symbols, ranges.SymbolBits)), (int)symbols);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_locator_locate_batch")]
    public static Status LocateBatch(CLocator* locator, CBatch* names, ulong* symbols, CRange* @out)
    {
        try
        {
            RangeLocator ranges = Handles.Of(locator);
            Span<int> lengths = stackalloc int[Halves.PieceStrings];
            var pieces = new BatchReader(names, stackalloc int[BatchReader.ScratchOffsets]) { CutsAlways = true };
            while (pieces.MoveNext())
            {
                Require(@out, "out");
                var results = new Span<RankRange>(@out + pieces.First, pieces.Current.Count);
                if (symbols is null)
                {
                    ranges.Locate(pieces.Current, results);
                }
                else
                {
                    ranges.Locate(pieces.Current, Halves.LengthsOf(pieces, symbols, lengths), results);
                }
            }

            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_locator_close")]
    public static void Close(CLocator* locator) => Handles.Close(locator);
}
