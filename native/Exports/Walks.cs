using HighPerfPrefix.Queries;
using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>Children, patterns and typos.</summary>
internal static unsafe class Walks
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_children")]
    public static Status Children(
        CIndex* index, byte* prefix, nuint length, byte* separator, nuint separatorLength, ulong offset, ulong limit,
        delegate* unmanaged<void*, CChild*, int> visit, void* context) =>
        ListChildren(index, prefix, length, separator, separatorLength, startAfter: null, offset, limit, visit, context);

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_children_after")]
    public static Status ChildrenAfter(
        CIndex* index, byte* prefix, nuint length, byte* separator, nuint separatorLength, CBytes* startAfter, ulong offset, ulong limit,
        delegate* unmanaged<void*, CChild*, int> visit, void* context) =>
        ListChildren(index, prefix, length, separator, separatorLength, startAfter, offset, limit, visit, context);

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_match")]
    public static Status Match(
        CIndex* index, CPattern* pattern, ulong offset, ulong limit, delegate* unmanaged<void*, ulong, byte*, nuint, uint, int> visit, void* context) =>
        Failure.Guard(() =>
        {
            Require(visit);
            (TrieWalker walker, Matcher matcher) = Prepare(Handles.Of(index), pattern);
            for (var matches = new MatchCursor(walker, matcher, Searches.OptionsOf(0, offset, limit)); matches.MoveNext();)
            {
                Checkpoint.PassAt(matches.Rank, CancellationToken.None);
                ReadOnlySpan<byte> key = matches.Current;
                fixed (byte* first = &MemoryMarshal.GetReference(key))
                {
                    if (visit(context, (ulong)matches.Rank, first, (nuint)key.Length, (uint)matches.Typos) != 0)
                    {
                        return;
                    }
                }
            }
        });

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_count_matches")]
    public static Status CountMatches(CIndex* index, CPattern* pattern, ulong* @out) =>
        Failure.Guard(() =>
        {
            (TrieWalker walker, Matcher matcher) = Prepare(Handles.Of(index), pattern);
            Result(@out) = (ulong)matcher.Count(walker);
        });

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_closest")]
    public static Status Closest(
        CIndex* index, byte* text, nuint length, ulong k, uint typos, delegate* unmanaged<void*, ulong, byte*, nuint, uint, int> visit, void* context) =>
        Failure.Guard(() =>
        {
            Require(visit);
            foreach (CloseKey key in Handles.Of(index).Closest(Bytes(text, length), int.CreateSaturating(k), int.CreateSaturating(typos)))
            {
                fixed (byte* first = &MemoryMarshal.GetReference(key.Bytes))
                {
                    if (visit(context, (ulong)key.Rank, first, (nuint)key.Bytes.Length, (uint)key.Typos) != 0)
                    {
                        return;
                    }
                }
            }
        });

    private static Status ListChildren(
        CIndex* index, byte* prefix, nuint length, byte* separator, nuint separatorLength, CBytes* startAfter, ulong offset, ulong limit,
        delegate* unmanaged<void*, CChild*, int> visit, void* context) => Failure.Guard(() =>
        {
            Require(visit);
            byte[]? start = startAfter is null ? null : Bytes(startAfter->Data, startAfter->Length, "start_after").ToArray();
            SearchOptions page = Searches.OptionsOf(0, offset, limit);
            foreach (Child child in Handles.Of(index).Children(Bytes(prefix, length), Bytes(separator, separatorLength), start, page))
            {
                fixed (byte* name = child.Bytes)
                {
                    var found = new CChild { Name = CBytes.InPlace(child.Bytes), Count = (ulong)child.Count, Weight = (ulong)(child.Weight ?? 0) };
                    if (visit(context, &found) != 0)
                    {
                        return;
                    }
                }
            }
        });

    private static (TrieWalker, Matcher) Prepare(PrefixIndex index, CPattern* pattern)
    {
        Require(pattern);
        CPattern known = Growable.Read(pattern);
        ReadOnlySpan<byte> text = Bytes(known.Text.Data, known.Text.Length, nameof(text));
        KeyPattern parsed = (known.Kind, known.Typos) switch
        {
            (Constants.PatternGlob, 0) => KeyPattern.Glob(Pointers.Text(text, "glob")),
            (Constants.PatternRegex, 0) => KeyPattern.Regex(Pointers.Text(text, "regex")),
            (Constants.PatternFuzzy, _) => KeyPattern.Fuzzy(text, int.CreateSaturating(known.Typos)),
            _ => throw StatusException.Invalid($"There is no pattern of kind {known.Kind} with {known.Typos} typos; only a fuzzy one has any."),
        };
        TrieWalker walker = index.Walker(known.Progress is null ? null : new ProgressCallback(known, index.KeyCount));
        return (walker with { StartRank = (long)Math.Min(known.StartRank, (ulong)index.KeyCount) }, index.MatcherOf(parsed));
    }

    private sealed class ProgressCallback(CPattern pattern, long keyCount) : IProgress<long>
    {
        public void Report(long value)
        {
            if (pattern.Progress(pattern.ProgressContext, Constants.PhaseMatching, (ulong)value, (ulong)keyCount) != 0)
            {
                throw new StatusException(Status.Cancelled, "The progress callback cancelled the search.");
            }
        }
    }
}
