using System.Text;
using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>Building, opening and asking a suggester.</summary>
internal static unsafe class Suggesters
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_builder_create")]
    public static Status CreateBuilder(sbyte* path, uint flags, CBuildOptions* options, CSuggesterBuilder** @out) =>
        Handles.Create(@out, () =>
        {
            Growable.RequireKnown(flags, Constants.LaterWords | Constants.SumDuplicates);
            BuildOptions common = BuildSettings.Read(flags: 0, options);
            var settings = new SuggesterOptions
            {
                LaterWords = (flags & Constants.LaterWords) != 0,
                SumDuplicates = (flags & Constants.SumDuplicates) != 0,
                Values = common.Values,
                MaxThreads = common.MaxThreads,
                MemoryLimit = common.MemoryLimit,
                TemporaryDirectory = common.TemporaryDirectory,
                Progress = common.Progress,
            };
            return new Build<SuggesterBuilder>(path is null ? new(settings) : new(Pointers.Path(path), settings));
        });

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_builder_add")]
    public static Status Add(CSuggesterBuilder* builder, byte* text, nuint length, double weight, CBytes* value) =>
        Failure.Guard(() => Handles.Of(builder).Add(Bytes(text, length), weight, value is null ? [] : Bytes(value->Data, value->Length, nameof(value))));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_builder_finish")]
    public static Status Finish(CSuggesterBuilder* builder, CSuggester** @out) => Handles.Create(@out, () => Handles.Of(builder).Build());

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_builder_close")]
    public static void CloseBuilder(CSuggesterBuilder* builder) => Handles.Close(builder);

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_open")]
    public static Status Open(sbyte* path, uint flags, CSuggester** @out) =>
        Handles.Create(@out, () => Opening.Checked(flags, loading => Suggester.Open(Pointers.Path(path), loading)));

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

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggest")]
    public static Status Suggest(
        CSuggester* suggester, byte* text, nuint length, uint typos, ulong offset, ulong limit,
        delegate* unmanaged<void*, CSuggestion*, int> visit, void* context) => Failure.Guard(() =>
        {
            Require(visit);
            var options = new SuggestOptions
            {
                Typos = typos == Constants.AutoTypos ? null : int.CreateSaturating(typos),
                Offset = int.CreateSaturating(offset),
                Limit = int.CreateSaturating(limit),
            };
            foreach (Suggestion found in Handles.Of(suggester).Suggest(Pointers.Text(Bytes(text, length), nameof(text)), options))
            {
                Checkpoint.Pass(CancellationToken.None);
                byte[] written = Encoding.UTF8.GetBytes(found.Text);
                fixed (byte* pinnedText = written, pinnedValue = found.Value.Span)
                {
                    var suggestion = new CSuggestion
                    {
                        Text = CBytes.InPlace(written),
                        Value = CBytes.InPlace(found.Value.Span),
                        Weight = found.Weight,
                        Typos = (nuint)found.Typos,
                        MatchStart = (nuint)Encoding.UTF8.GetByteCount(found.Text.AsSpan(0, found.MatchStart)),
                        MatchLength = (nuint)Encoding.UTF8.GetByteCount(found.Text.AsSpan(found.MatchStart, found.MatchLength)),
                    };
                    if (visit(context, &suggestion) != 0)
                    {
                        return;
                    }
                }
            }
        });
}
