using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>Building a table.</summary>
internal static unsafe class TableBuilders
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_table_builder_create")]
    public static Status Create(sbyte* path, sbyte** columns, nuint count, uint flags, CBuildOptions* options, CTableBuilder** @out) =>
        Handles.Create(@out, () =>
        {
            string[] names = Names(columns, count);
            BuildOptions settings = BuildSettings.Read(flags, options);
            return new Build<PrefixTableBuilder>(path is null ? new(names, settings) : new(names, Pointers.Path(path), settings));
        });

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_table_builder_add_row")]
    public static Status AddRow(CTableBuilder* builder, CBytes* cells, nuint count)
    {
        try
        {
            using var row = new GatheredStrings(stackalloc byte[GatheredStrings.StackBytes], stackalloc int[GatheredStrings.StackOffsets]);
            foreach (CBytes cell in Items(cells, count))
            {
                row.Add(Bytes(cell.Data, cell.Length, nameof(cell)));
            }

            Handles.Of(builder).AddRow(row.Batch);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_table_builder_add_batch")]
    public static Status AddBatch(CTableBuilder* builder, CBatch* cells)
    {
        try
        {
            PrefixTableBuilder target = Handles.Of(builder);
            var all = new BatchReader(cells, scratch: default);
            nuint width = (nuint)target.ColumnCount;
            if (all.Count % width != 0)
            {
                throw StatusException.Invalid($"{all.Count} cells do not make whole rows of {width}; give one cell for each column.");
            }

            for (nuint first = 0; first < all.Count; first += width)
            {
                AddCells(target, all, first, first + width);
            }

            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_table_builder_finish")]
    public static Status Finish(CTableBuilder* builder, CTable** @out) => Handles.Create(@out, () => new OpenTable(Handles.Of(builder).Build()));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_table_builder_close")]
    public static void Close(CTableBuilder* builder) => Handles.Close(builder);

    private static void AddCells(PrefixTableBuilder builder, in BatchReader cells, nuint start, nuint end)
    {
        using var row = new GatheredStrings(stackalloc byte[GatheredStrings.StackBytes], stackalloc int[GatheredStrings.StackOffsets]);
        for (nuint number = start; number < end; number++)
        {
            row.Add(cells[number]);
        }

        builder.AddRow(row.Batch);
    }
}
