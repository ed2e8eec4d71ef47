using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>Queries about the keys between two strings.</summary>
internal static unsafe class Ranges
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_locate_range")]
    public static Status LocateRange(CIndex* index, byte* from, nuint fromLength, byte* to, nuint toLength, uint flags, CRange* @out)
    {
        try
        {
            Result(@out) = Handles.Of(index).LocateRange(Bytes(from, fromLength), Bytes(to, toLength), EndsOf(flags));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_count_range")]
    public static Status CountRange(CIndex* index, byte* from, nuint fromLength, byte* to, nuint toLength, uint flags, ulong* @out)
    {
        try
        {
            Result(@out) = (ulong)Handles.Of(index).CountRange(Bytes(from, fromLength), Bytes(to, toLength), EndsOf(flags));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_any_in_range")]
    public static Status AnyInRange(CIndex* index, byte* from, nuint fromLength, byte* to, nuint toLength, uint flags, int* @out)
    {
        try
        {
            Result(@out) = Handles.Of(index).AnyInRange(Bytes(from, fromLength), Bytes(to, toLength), EndsOf(flags)) ? 1 : 0;
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    public static RangeEnds EndsOf(uint flags)
    {
        Growable.RequireKnown(flags, Constants.ExcludeFrom | Constants.ExcludeTo);
        return (RangeEnds)flags;
    }
}
