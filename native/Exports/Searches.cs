using static HighPerfPrefix.Native.Pointers;
using unsafe Visitor = delegate* unmanaged<void*, ulong, byte*, nuint, int>;

namespace HighPerfPrefix.Native.Exports;

/// <summary>Listing keys to a visitor.</summary>
internal static unsafe class Searches
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_search")]
    public static Status Search(CIndex* index, byte* prefix, nuint length, uint flags, ulong offset, ulong limit, Visitor visit, void* context)
    {
        try
        {
            Growable.RequireKnown(flags, Constants.Descending);
            Visit(Handles.Of(index).Search(Bytes(prefix, length), OptionsOf(flags, offset, limit)), visit, context);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_search_range")]
    public static Status SearchRange(
        CIndex* index, byte* from, nuint fromLength, byte* to, nuint toLength, uint flags, ulong offset, ulong limit, Visitor visit, void* context)
    {
        try
        {
            RangeEnds ends = Ranges.EndsOf(flags & ~Constants.Descending);
            Visit(Handles.Of(index).SearchRange(Bytes(from, fromLength), Bytes(to, toLength), ends, OptionsOf(flags, offset, limit)), visit, context);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_search_ranks")]
    public static Status SearchRanks(CIndex* index, ulong start, ulong end, uint flags, Visitor visit, void* context)
    {
        try
        {
            Growable.RequireKnown(flags, Constants.Descending);
            PrefixIndex keys = Handles.Of(index);
            RankRange ranks = start <= end && end <= (ulong)keys.KeyCount
                ? new RankRange((long)start, (long)end)
                : throw new StatusException(Status.OutOfRange, $"No keys run from rank {start} to {end}; ask for a range from 0 to at most {keys.KeyCount}.");
            Visit(new KeyCursor(keys, ranks, descending: flags != 0, requiredPrefix: default), visit, context);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    public static SearchOptions OptionsOf(uint flags, ulong offset, ulong limit) =>
        new() { Offset = long.CreateSaturating(offset), Limit = long.CreateSaturating(limit), Descending = (flags & Constants.Descending) != 0 };

    private static void Visit(KeyCursor keys, Visitor visit, void* context)
    {
        Require(visit);
        while (keys.MoveNext())
        {
            Checkpoint.PassAt(keys.Rank, CancellationToken.None);
            fixed (byte* key = &MemoryMarshal.GetReference(keys.Current))
            {
                if (visit(context, (ulong)keys.Rank, key, (nuint)keys.Current.Length) != 0)
                {
                    return;
                }
            }
        }
    }
}
