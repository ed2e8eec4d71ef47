namespace HighPerfPrefix.Native.Exports;

/// <summary>Many queries in one call, answered straight into the caller's array.</summary>
internal static unsafe class Batches
{
    private delegate void Query<TResult>(PrefixIndex index, KeyBatch queries, Span<TResult> results);

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_locate_weak_batch")]
    public static Status LocateWeakBatch(CIndex* index, CBatch* prefixes, CRange* @out) =>
        Answer(index, prefixes, (RankRange*)@out, static (index, queries, results) => index.LocateWeak(queries, results));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_locate_batch")]
    public static Status LocateBatch(CIndex* index, CBatch* prefixes, CRange* @out) =>
        Answer(index, prefixes, (RankRange*)@out, static (index, queries, results) => index.Locate(queries, results));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_count_batch")]
    public static Status CountBatch(CIndex* index, CBatch* prefixes, ulong* @out) =>
        Answer(index, prefixes, (long*)@out, static (index, queries, results) => index.Count(queries, results));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_rank_batch")]
    public static Status RankBatch(CIndex* index, CBatch* keys, ulong* @out) =>
        Answer(index, keys, (long*)@out, static (index, queries, results) => index.Rank(queries, results));

    private static Status Answer<TResult>(CIndex* index, CBatch* batch, TResult* results, Query<TResult> query)
        where TResult : unmanaged
    {
        try
        {
            PrefixIndex target = Handles.Of(index);
            var pieces = new BatchReader(batch, stackalloc int[BatchReader.ScratchOffsets]);
            while (pieces.MoveNext())
            {
                Pointers.Require(results, "out");
                query(target, pieces.Current, new Span<TResult>(results + pieces.First, pieces.Current.Count));
            }

            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }
}
