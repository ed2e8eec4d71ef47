using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>Starting and finishing a build.</summary>
internal static unsafe class Builders
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_builder_create")]
    public static Status Create(sbyte* path, uint flags, CBuildOptions* options, CBuilder** @out) =>
        Handles.Create(@out, () =>
        {
            BuildOptions settings = BuildSettings.Read(flags, options);
            return new Build<PrefixIndexBuilder>(path is null ? new(settings) : new(Pointers.Path(path), settings));
        });

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_builder_finish")]
    public static Status Finish(CBuilder* builder, CIndex** @out) => Handles.Create(@out, () => Handles.Of(builder).Build());

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_builder_close")]
    public static void Close(CBuilder* builder) => Handles.Close(builder);

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_build_sidecar")]
    public static Status BuildSidecar(sbyte* textPath, sbyte* path, byte separator, uint flags, CBuildOptions* options, CIndex** @out) =>
        Handles.Create(@out, () => BuildSettings.Read(flags, options) is { KeyStorage: KeyStorage.Embedded or KeyStorage.External } settings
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

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_merge")]
    public static Status Merge(
        sbyte* path, CIndex** indexes, nuint count, CIndex** minus, nuint minusCount, uint flags, CBuildOptions* options, CIndex** @out) =>
        Handles.Create(@out, () =>
        {
            BuildOptions settings = BuildSettings.Read(flags & ~(Constants.Intersect | Constants.ExplicitLayout), options);
            bool sameEngine = (uint)settings.Engine == Constants.EngineSame;
            bool isExplicit = (flags & Constants.ExplicitLayout) != 0;
            if (sameEngine && isExplicit)
            {
                throw StatusException.Invalid(
                    "HPPREFIX_ENGINE_SAME takes the layout from the first index; leave out HPPREFIX_EXPLICIT_LAYOUT, or name an engine.");
            }

            var merging = new MergeOptions
            {
                Intersect = (flags & Constants.Intersect) != 0,
                Minus = Follow(Items((nint*)minus, minusCount, nameof(minus))),
                SameEngine = sameEngine,
                Build = settings with { Engine = sameEngine ? default : settings.Engine, NamesEngine = isExplicit },
            };
            return PrefixIndex.Merge(path is null ? null : Pointers.Path(path), Follow(Items((nint*)indexes, count, nameof(indexes))), merging);
        });

    private static PrefixIndex[] Follow(Span<nint> handles) => Array.ConvertAll(handles.ToArray(), handle => Handles.Of((CIndex*)handle));
}
