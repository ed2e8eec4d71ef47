using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>Opening an editor, and committing what it has gathered.</summary>
internal static unsafe class Editors
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_editor_open")]
    public static Status Open(sbyte* path, uint flags, CEditOptions* options, CEditor** @out) =>
        Handles.Create(@out, () => new OpenEditor(PrefixIndexEditor.Open(Pointers.Path(path), OpenEditor.OptionsOf(flags, options))));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_editor_open")]
    public static Status OpenSuggester(sbyte* path, uint flags, CEditOptions* options, CEditor** @out) =>
        Handles.Create(@out, () => new OpenEditor(SuggesterEditor.Open(Pointers.Path(path), OpenEditor.OptionsOf(flags, options))));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_editor_snapshot")]
    public static Status Snapshot(CEditor* editor, CIndex** @out) => Handles.Create(@out, () => Handles.Of(editor).OfIndex.Snapshot());

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_suggester_editor_snapshot")]
    public static Status SuggesterSnapshot(CEditor* editor, CSuggester** @out) => Handles.Create(@out, () => Handles.Of(editor).OfSuggester.Snapshot());

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_editor_commit")]
    public static Status Commit(CEditor* editor, CCommitSummary* @out) => Failure.Guard(() =>
    {
        // A wrong size must fail before the commit, since a failure says that the file is as it was.
        Report(default, @out);
        Report(Handles.Of(editor).OfAnyKind.Commit(), @out);
    });

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_editor_rollback")]
    public static Status Rollback(CEditor* editor) => Failure.Guard(() => Handles.Of(editor).OfAnyKind.Rollback());

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_editor_checkpoint")]
    public static Status Checkpoint(CEditor* editor) => Failure.Guard(() => Handles.Of(editor).OfAnyKind.Checkpoint());

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_editor_change_count")]
    public static Status ChangeCount(CEditor* editor, ulong* @out) => Failure.Guard(() => Result(@out) = (ulong)Handles.Of(editor).OfAnyKind.ChangeCount);

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_editor_close")]
    public static void Close(CEditor* editor) => Handles.Close(editor);

    private static void Report(CommitSummary summary, CCommitSummary* result)
    {
        if (result is not null)
        {
            Growable.Write(result, new CCommitSummary
            {
                Added = (ulong)summary.Added,
                Removed = (ulong)summary.Removed,
                Updated = (ulong)summary.Updated,
                Unchanged = (ulong)summary.Unchanged,
                Missing = (ulong)summary.Missing,
            });
        }
    }
}
