using HighPerfPrefix.Format;
using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>What an index holds and how large it is.</summary>
internal static unsafe class Describing
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_key_count")]
    public static Status KeyCount(CIndex* index, ulong* @out)
    {
        try
        {
            Result(@out) = (ulong)Handles.Of(index).KeyCount;
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_get_info")]
    public static Status GetInfo(CIndex* index, CInfo* @out) =>
        Failure.Guard(() =>
        {
            IndexInfo info = Handles.Of(index).Info;
            var result = new CInfo
            {
                FormatVersion = (uint)info.FormatVersion,
                Engine = (uint)info.Engine,
                KeyStorage = (uint)info.KeyStorage,
                PartCount = (uint)info.Parts.Count,
                KeyCount = (ulong)info.KeyCount,
                IndexBytes = (ulong)info.IndexBytes,
                KeyBytes = (ulong)info.KeyBytes,
                FileBytes = (ulong)info.FileBytes,
                TrieBits = (ulong)(info.TrieBits ?? 0),
                HollowTrieBits = (ulong)(info.HollowTrieBits ?? 0),
                Folding = FoldingFlags.Of(info.Folding),
                ShardCount = (ulong)info.ShardCount,
                HasWeights = info.HasWeights ? 1u : 0u,
                HasValues = info.HasValues ? 1u : 0u,
                Checksum = info.Checksum,
                IsCompact = info.IsCompact ? 1u : 0u,
                HasBothEnds = info.HasBothEnds ? 1u : 0u,
                PageSize = (ulong)(info.PageSize ?? 0),
                ChangeCount = (ulong)info.ChangeCount,
            };
            WriteText(info.KeySetId, new Span<byte>(result.KeySetId, CInfo.KeySetIdBytes));
            Growable.Write(@out, result);
        });

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_get_summary")]
    public static Status GetSummary(CIndex* index, CSummary* @out) =>
        Failure.Guard(() =>
        {
            PrefixIndex keys = Handles.Of(index);

            // A manifest that does not pin its shards' weights and values has opened them all.
            bool headerCoversAll = keys.File.Has(SectionType.ShardPins) || !(keys.HasWeights || keys.HasValues);
            Growable.Write(@out, new CSummary
            {
                Version = headerCoversAll ? keys.File.Checksum : keys.Describe().Checksum,
                HasWeights = keys.HasWeights ? 1u : 0u,
                HasValues = keys.HasValues ? 1u : 0u,
                CopiesValues = keys.HasValues && MayHavePages(keys) ? 1u : 0u,
                EmbedsKeys = !keys.File.Has(SectionType.ShardManifest) && keys.Describe().KeyStorage == KeyStorage.Embedded ? 1u : 0u,
                ChangeCount = (ulong)keys.Changes.LoggedCount,
            });
        });

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_get_part")]
    public static Status GetPart(CIndex* index, uint number, CPart* @out) =>
        Failure.Guard(() =>
        {
            IReadOnlyList<IndexPart> parts = Handles.Of(index).Describe().Parts;
            IndexPart part = number < parts.Count
                ? parts[(int)number]
                : throw new StatusException(Status.OutOfRange, $"There is no part {number}; ask for one below {parts.Count}.");
            var result = new CPart { Bytes = (ulong)part.Bytes };
            WriteText(part.Name, new Span<byte>(result.Name, CPart.NameBytes));
            Growable.Write(@out, result);
        });

    private static bool MayHavePages(PrefixIndex keys) => keys.File.Has(SectionType.ShardManifest)
        ? keys.File.Origin is not null || keys.Describe().Parts.Any(part => part.Name == SectionType.Pages.DisplayName())
        : keys.File.Has(SectionType.Pages);
}
