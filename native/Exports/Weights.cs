using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>Queries about the weights of keys.</summary>
internal static unsafe class Weights
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_top")]
    public static Status Top(CIndex* index, byte* prefix, nuint length, CWeightedRank* results, nuint k, nuint* @out)
    {
        try
        {
            // A WeightedRank has the layout of the C struct.
            Result(@out) = (nuint)Handles.Of(index).Top(Bytes(prefix, length), Items((WeightedRank*)results, k, nameof(results)));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_sum")]
    public static Status Sum(CIndex* index, byte* prefix, nuint length, ulong* @out)
    {
        try
        {
            Result(@out) = (ulong)Handles.Of(index).Sum(Bytes(prefix, length));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_get_weight")]
    public static Status GetWeight(CIndex* index, ulong rank, ulong* @out)
    {
        try
        {
            PrefixIndex keys = Handles.Of(index);
            Result(@out) = (ulong)keys.GetWeight(Queries.RankIn(keys, rank));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }
}
