using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>Drawing keys at random.</summary>
internal static unsafe class Sampling
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_sample")]
    public static Status Sample(CIndex* index, byte* prefix, nuint length, ulong seed, ulong* ranks, nuint k, nuint* @out)
    {
        try
        {
            Result(@out) = (nuint)Handles.Of(index).Sample(Bytes(prefix, length), Items((long*)ranks, k, nameof(ranks)), seed);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }
}
