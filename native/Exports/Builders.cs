using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>Building an index.</summary>
internal static unsafe class Builders
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_builder_create")]
    public static Status Create(sbyte* path, uint flags, CBuildOptions* options, CBuilder** @out) =>
        Handles.Create(@out, () => new Build(path is null ? null : Pointers.Path(path), flags, Growable.Read(options)));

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
}
