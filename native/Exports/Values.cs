using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>The values of keys, where they lie in the index.</summary>
internal static unsafe class Values
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_get_value")]
    public static Status GetValue(CIndex* index, ulong rank, CBytes* @out)
    {
        try
        {
            PrefixIndex keys = Handles.Of(index);
            Result(@out) = CBytes.InPlace(keys.GetValue(Queries.RankIn(keys, rank)));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_try_get_value")]
    public static Status TryGetValue(CIndex* index, byte* key, nuint length, CBytes* value, int* @out)
    {
        try
        {
            Require(value);
            Result(@out) = Handles.Of(index).TryGetValue(Bytes(key, length), out ReadOnlySpan<byte> found) ? 1 : 0;
            *value = CBytes.InPlace(found);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }
}
