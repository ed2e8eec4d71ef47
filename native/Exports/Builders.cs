using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>Building an index.</summary>
internal static unsafe class Builders
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_builder_create")]
    public static Status Create(sbyte* path, uint flags, CBuildOptions* options, CBuilder** @out) =>
        Handles.Create(@out, () => new Build(path is null ? null : Pointers.Path(path), BuildSettings.Read(flags, options)));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_builder_add")]
    public static Status Add(CBuilder* builder, byte* key, nuint length)
    {
        try
        {
            Handles.Of(builder).Builder.Add(Bytes(key, length));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_builder_add_batch")]
    public static Status AddBatch(CBuilder* builder, CBatch* keys)
    {
        try
        {
            PrefixIndexBuilder target = Handles.Of(builder).Builder;
            var pieces = new BatchReader(keys, stackalloc int[BatchReader.ScratchOffsets]);
            while (pieces.MoveNext())
            {
                KeyBatch piece = pieces.Current;
                for (int i = 0; i < piece.Count; i++)
                {
                    target.Add(piece[i]);
                }
            }

            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_builder_finish")]
    public static Status Finish(CBuilder* builder, CIndex** @out) => Handles.Create(@out, () => Handles.Of(builder).Builder.Build());

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_builder_close")]
    public static void Close(CBuilder* builder) => Handles.Close(builder);

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_build_sidecar")]
    public static Status BuildSidecar(sbyte* textPath, sbyte* path, byte separator, uint flags, CBuildOptions* options, CIndex** @out) =>
        Handles.Create(@out, () => BuildSettings.Read(flags, options) is { Keys: KeyStorage.Embedded or KeyStorage.External } settings
            ? PrefixIndex.BuildSidecar(Pointers.Path(textPath, "text_path"), Pointers.Path(path), settings, separator)
            : throw StatusException.Invalid("A sidecar's keys stay in its text file; leave key_storage at 0."));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_join")]
    public static Status Join(sbyte* path, sbyte** shards, nuint count, CIndex** @out) =>
        Handles.Create(@out, () =>
        {
            string[] paths = new string[Bytes((byte*)shards, count, nameof(shards)).Length];
            for (int i = 0; i < paths.Length; i++)
            {
                paths[i] = Pointers.Path(shards[i]);
            }

            return PrefixIndex.Join(Pointers.Path(path), paths);
        });
}
