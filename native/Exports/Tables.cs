using HighPerfPrefix.Memory;
using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>Opening, describing and querying a table.</summary>
internal static unsafe class Tables
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_table_open")]
    public static Status Open(sbyte* path, uint flags, CTable** @out) =>
        Handles.Create(@out, () => new OpenTable((PrefixTable)Opening.Checked(flags, loading => PrefixTable.Open(Pointers.Path(path), loading))));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_table_verify")]
    public static Status Verify(CTable* table) => Failure.Guard(() => Handles.Of(table).Table.Verify());

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_table_save")]
    public static Status Save(CTable* table, sbyte* path) => Failure.Guard(() => Handles.Of(table).Table.Save(Pointers.Path(path)));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_table_close")]
    public static void Close(CTable* table) => Handles.Close(table);

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_table_row_count")]
    public static Status RowCount(CTable* table, ulong* @out)
    {
        try
        {
            Result(@out) = (ulong)Handles.Of(table).Table.RowCount;
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_table_column_count")]
    public static Status ColumnCount(CTable* table, nuint* @out)
    {
        try
        {
            Result(@out) = (nuint)Handles.Of(table).Table.Columns.Count;
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_table_column_name")]
    public static Status ColumnName(CTable* table, nuint column, CBytes* @out)
    {
        try
        {
            Result(@out) = Handles.Of(table).NameOf(column);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_table_count")]
    public static Status Count(CTable* table, CCondition* conditions, nuint count, uint budget, ulong seed, CRowEstimate* @out)
    {
        try
        {
            OpenTable open = Handles.Of(table);
            using var columns = new Scratch<int>(stackalloc int[GatheredStrings.StackOffsets]);
            using var prefixes = new GatheredStrings(stackalloc byte[GatheredStrings.StackBytes], stackalloc int[GatheredStrings.StackOffsets]);
            foreach (CCondition condition in Items(conditions, count))
            {
                columns.Append([open.Column(condition.Column)]);
                prefixes.Add(Bytes(condition.Prefix.Data, condition.Prefix.Length, "prefix"));
            }

            RowEstimate rows = open.Table.Count(columns.Written, prefixes.Batch, int.CreateSaturating(budget), seed);
            Result(@out) = new CRowEstimate { Count = (ulong)rows.Count, Low = (ulong)rows.Low, High = (ulong)rows.High, IsExact = rows.IsExact ? 1u : 0u };
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }
}
