using System.Text;
using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>Building, opening and asking a suggester.</summary>
internal static unsafe class Suggesters
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_builder_create")]
    public static Status CreateBuilder(sbyte* path, uint flags, CBuildOptions* options, CSuggesterBuilder** @out) =>
        Handles.Create(@out, () => Start(path, fields: [], flags, options));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_builder_create_with")]
    public static Status CreateBuilderWith(sbyte* path, sbyte** fields, nuint count, uint flags, CBuildOptions* options, CSuggesterBuilder** @out) =>
        Handles.Create(@out, () => Start(path, Names(fields, count), flags, options));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_builder_add")]
    public static Status Add(CSuggesterBuilder* builder, byte* text, nuint length, double weight, CBytes* value) =>
        Failure.Guard(() => Handles.Of(builder).Add(Bytes(text, length), weight, Bytes(value)));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_builder_add_entry")]
    public static Status AddEntry(CSuggesterBuilder* builder, CSuggesterEntry* entry) =>
        Failure.Guard(() => Handles.Of(builder).Add(SuggesterArguments.Read(entry)));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_builder_finish")]
    public static Status Finish(CSuggesterBuilder* builder, CSuggester** @out) => Handles.Create(@out, () => Handles.Of(builder).Build());

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_builder_close")]
    public static void CloseBuilder(CSuggesterBuilder* builder) => Handles.Close(builder);

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_open")]
    public static Status Open(sbyte* path, uint flags, CSuggester** @out) =>
        Handles.Create(@out, () => Opening.Checked(flags, loading => Suggester.Open(Pointers.Path(path), loading)));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_open_latest")]
    public static Status OpenLatest(CSuggester* suggester, CSuggester** @out) => Handles.Create(@out, () => Handles.Of(suggester).OpenLatest());

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_verify")]
    public static Status Verify(CSuggester* suggester) => Failure.Guard(() => Handles.Of(suggester).Verify());

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_save")]
    public static Status Save(CSuggester* suggester, sbyte* path) => Failure.Guard(() => Handles.Of(suggester).Save(Pointers.Path(path)));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_close")]
    public static void Close(CSuggester* suggester) => Handles.Close(suggester);

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_entry_count")]
    public static Status EntryCount(CSuggester* suggester, ulong* @out) => Failure.Guard(() => Result(@out) = (ulong)Handles.Of(suggester).EntryCount);

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_has_values")]
    public static Status HasValues(CSuggester* suggester, int* @out) => Failure.Guard(() => Result(@out) = Handles.Of(suggester).HasValues ? 1 : 0);

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_field_count")]
    public static Status FieldCount(CSuggester* suggester, nuint* @out) => Failure.Guard(() => Result(@out) = (nuint)Handles.Of(suggester).FilterFields.Count);

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_field_name")]
    public static Status FieldName(CSuggester* suggester, nuint field, CBytes* @out) => Failure.Guard(() =>
    {
        IReadOnlyList<string> fields = Handles.Of(suggester).FilterFields;
        Result(@out) = field < (nuint)fields.Count
            ? ResultBuffer.Keep(Encoding.UTF8.GetBytes(fields[(int)field]))
            : throw new StatusException(Status.OutOfRange, $"There is no filter field {field}; the suggester has {fields.Count}, counted from 0.");
    });

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggest")]
    public static Status Suggest(
        CSuggester* suggester, byte* text, nuint length, uint typos, ulong offset, ulong limit,
        delegate* unmanaged<void*, CSuggestion*, int> visit, void* context) => Failure.Guard(() =>
        {
            Require(visit);
            VisitEach(Find(suggester, Bytes(text, length), where: null, typos, offset, limit), found => visit(context, &found.Suggestion));
        });

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggest_where")]
    public static Status SuggestWhere(
        CSuggester* suggester, byte* text, nuint length, CWhere* where, uint typos, ulong offset, ulong limit,
        delegate* unmanaged<void*, CFoundEntry*, int> visit, void* context) => Failure.Guard(() =>
        {
            Require(visit);
            VisitEach(Find(suggester, Bytes(text, length), where, typos, offset, limit), found => visit(context, &found));
        });

    private static Build<SuggesterBuilder> Start(sbyte* path, string[] fields, uint flags, CBuildOptions* options)
    {
        Growable.RequireKnown(flags, Constants.LaterWords | Constants.SumDuplicates | Constants.ExactFirst | Constants.AnyOrder);
        BuildOptions common = BuildSettings.Read(flags: 0, options);
        var settings = new SuggesterOptions
        {
            LaterWords = (flags & Constants.LaterWords) != 0,
            SumDuplicates = (flags & Constants.SumDuplicates) != 0,
            ExactFirst = (flags & Constants.ExactFirst) != 0,
            AnyOrder = (flags & Constants.AnyOrder) != 0,
            FilterFields = fields,
            Values = common.Values,
            MaxThreads = common.MaxThreads,
            MemoryLimit = common.MemoryLimit,
            TemporaryDirectory = common.TemporaryDirectory,
            Progress = common.Progress,
        };
        return new Build<SuggesterBuilder>(path is null ? new(settings) : new(Pointers.Path(path), settings));
    }

    private static IReadOnlyList<Suggestion> Find(CSuggester* suggester, ReadOnlySpan<byte> text, CWhere* where, uint typos, ulong offset, ulong limit)
    {
        var options = new SuggestOptions
        {
            Typos = typos == Constants.AutoTypos ? null : int.CreateSaturating(typos),
            Offset = int.CreateSaturating(offset),
            Limit = int.CreateSaturating(limit),
            Where = SuggesterArguments.Read(where),
        };
        return Handles.Of(suggester).Suggest(Pointers.Text(text, nameof(text)), options);
    }

    private static void VisitEach(IReadOnlyList<Suggestion> suggestions, Func<CFoundEntry, int> visit)
    {
        foreach (Suggestion found in suggestions)
        {
            Checkpoint.Pass(CancellationToken.None);
            byte[] text = Encoding.UTF8.GetBytes(found.Text), alias = found.Alias is null ? [] : Encoding.UTF8.GetBytes(found.Alias);
            CSpan[] matches = InBytes(found.Alias ?? found.Text, found.Matches);
            CSpan first = found.Alias is null && matches.Length > 0 ? matches[0] : default;
            fixed (byte* pinnedText = text, pinnedAlias = alias, pinnedValue = found.Value.Span)
            fixed (CSpan* pinnedMatches = matches)
            {
                var entry = new CFoundEntry
                {
                    Size = (nuint)sizeof(CFoundEntry),
                    Suggestion = new CSuggestion
                    {
                        Text = CBytes.InPlace(text),
                        Value = CBytes.InPlace(found.Value.Span),
                        Weight = found.Weight,
                        Typos = (nuint)found.Typos,
                        MatchStart = first.Start,
                        MatchLength = first.Length,
                    },
                    Alias = CBytes.InPlace(alias),
                    Matches = pinnedMatches,
                    MatchCount = (nuint)matches.Length,
                };
                if (visit(entry) != 0)
                {
                    return;
                }
            }
        }
    }

    private static CSpan[] InBytes(string name, IReadOnlyList<Range> parts)
    {
        var spans = new CSpan[parts.Count];
        for (int i = 0; i < spans.Length; i++)
        {
            spans[i].Start = (nuint)Encoding.UTF8.GetByteCount(name.AsSpan(..parts[i].Start));
            spans[i].Length = (nuint)Encoding.UTF8.GetByteCount(name.AsSpan(parts[i]));
        }

        return spans;
    }
}
