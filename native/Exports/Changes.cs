using HighPerfPrefix.Suggestions;
using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>Giving an editor its changes.</summary>
internal static unsafe class Changes
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_editor_add")]
    public static Status Add(CEditor* editor, byte* key, nuint length, ulong* weight, CBytes* value) =>
        Failure.Guard(() => AddTo(Handles.Of(editor).OfIndex, Bytes(key, length), weight, hasValue: value is not null, Bytes(value)));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_editor_remove")]
    public static Status Remove(CEditor* editor, byte* key, nuint length) => Failure.Guard(() => Handles.Of(editor).OfIndex.Remove(Bytes(key, length)));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_editor_increment")]
    public static Status Increment(CEditor* editor, byte* key, nuint length, long amount) =>
        Failure.Guard(() => Handles.Of(editor).OfIndex.Increment(Bytes(key, length), amount));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_editor_add_batch")]
    public static Status AddBatch(CEditor* editor, CBatch* keys, ulong* weights, CBatch* values) => Failure.Guard(() =>
    {
        PrefixIndexEditor target = Handles.Of(editor).OfIndex;
        BatchReader allKeys = new(keys, scratch: default), allValues = allKeys.ValuesIn(values);
        for (nuint i = 0; i < allKeys.Count; i++)
        {
            AddTo(target, allKeys[i], weights is null ? null : weights + i, values is not null, values is null ? default : allValues[i]);
        }
    });

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_editor_remove_batch")]
    public static Status RemoveBatch(CEditor* editor, CBatch* keys) => Failure.Guard(() =>
    {
        PrefixIndexEditor target = Handles.Of(editor).OfIndex;
        var allKeys = new BatchReader(keys, scratch: default);
        for (nuint i = 0; i < allKeys.Count; i++)
        {
            target.Remove(allKeys[i]);
        }
    });

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_editor_add")]
    public static Status AddText(CEditor* editor, byte* text, nuint length, double* weight, CBytes* value) =>
        Failure.Guard(() => Handles.Of(editor).OfSuggester.Add(TextOf(text, length), weight is null ? null : *weight, Bytes(value)));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_editor_remove")]
    public static Status RemoveText(CEditor* editor, byte* text, nuint length, CBytes* value) =>
        Failure.Guard(() => Handles.Of(editor).OfSuggester.Remove(TextOf(text, length), Bytes(value)));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_editor_increment")]
    public static Status IncrementText(CEditor* editor, byte* text, nuint length, double amount, CBytes* value) =>
        Failure.Guard(() => Handles.Of(editor).OfSuggester.Increment(TextOf(text, length), amount, Bytes(value)));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_editor_add_entry")]
    public static Status AddEntry(CEditor* editor, CSuggesterEntry* entry, uint flags) => Failure.Guard(() =>
    {
        Growable.RequireKnown(flags, Constants.KeepWeight | Constants.KeepAliases | Constants.KeepKeywords | Constants.KeepFilters);
        SuggesterEntry given = SuggesterArguments.Read(entry);
        Handles.Of(editor).OfSuggester.Add(
            given,
            weigh: old => (flags & Constants.KeepWeight) != 0 ? old ?? given.Weight : given.Weight,
            keeps: extra => (flags & FlagThatKeeps(extra.Kind)) != 0);
    });

    private static uint FlagThatKeeps(KeyKind kind) => kind switch
    {
        KeyKind.Keyword => Constants.KeepKeywords,
        KeyKind.Filter => Constants.KeepFilters,
        _ => Constants.KeepAliases,
    };

    private static string TextOf(byte* text, nuint length) => Pointers.Text(Bytes(text, length), nameof(text));

    private static void AddTo(PrefixIndexEditor editor, ReadOnlySpan<byte> key, ulong* weight, bool hasValue, ReadOnlySpan<byte> value)
    {
        switch (weight is not null, hasValue)
        {
            case (false, false):
                editor.Add(key);
                break;
            case (false, true):
                editor.Add(key, value);
                break;
            case (true, false):
                editor.Add(key, Adding.Checked(*weight));
                break;
            case (true, true):
                editor.Add(key, Adding.Checked(*weight), value);
                break;
        }
    }
}
