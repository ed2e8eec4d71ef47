using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>The values of keys: lent until the index is closed, or copied.</summary>
internal static unsafe class Values
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_get_value")]
    public static Status GetValue(CIndex* index, ulong rank, CBytes* @out)
    {
        try
        {
            PrefixIndex keys = Handles.Of(index);
            Result(@out) = CBytes.InPlace(keys.LendValue(Queries.RankIn(keys, rank)));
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
            PrefixIndex keys = Handles.Of(index);

            // An index without values refuses every string, even one that is no key.
            if (!keys.HasValues)
            {
                keys.TryGetValue(ReadOnlySpan<byte>.Empty, out _);
            }

            long? rank = keys.RankOfKey(Bytes(key, length));
            Result(@out) = rank is null ? 0 : 1;
            *value = rank is null ? default : CBytes.InPlace(keys.LendValue(rank.Value));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_copy_value")]
    public static Status CopyValue(CIndex* index, ulong rank, byte* buffer, nuint capacity, nuint* @out)
    {
        try
        {
            PrefixIndex keys = Handles.Of(index);
            var room = new Span<byte>(buffer, int.CreateSaturating(LengthOf(buffer, capacity, nameof(buffer))));
            Result(@out) = (nuint)keys.CopyValue(Queries.RankIn(keys, rank), room);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }
}
