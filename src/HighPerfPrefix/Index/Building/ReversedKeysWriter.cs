using HighPerfPrefix.Building;
using HighPerfPrefix.Catalogs;
using HighPerfPrefix.Engines;
using HighPerfPrefix.Engines.Automaton.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Sorting;
using HighPerfPrefix.Stores.Packed;

namespace HighPerfPrefix;

/// <summary>Builds the engine a second time, over the keys with their bytes reversed. Reversing by characters could make two keys equal.</summary>
internal static class ReversedKeysWriter
{
    /// <summary>An automaton can be far larger this way round. If the build may change its engine, that gives false and no error.</summary>
    public static bool TryWrite(IndexFileWriter file, PackedKeyStore keys, BuildOptions options, bool mayChangeEngine, BuildContext context)
    {
        using var writer = new PackedKeyWriter(IndexFileWriter.Scratch(context.ScratchFolder), context);
        using (ExternalSorter sorter = options.NewSorter(context, hasTags: false))
        {
            AddReversed(keys, sorter, context);
            SortedRun sorted = sorter.Finish();
            for (long written = 0; sorted.MoveNext(); written++)
            {
                Checkpoint.PassAt(written, context.CancellationToken);
                writer.TryAdd(sorted.Key);
            }
        }

        using var sections = new EngineSections();
        if (!mayChangeEngine || options.Engine != IndexEngine.Automaton)
        {
            EngineCatalog.Of(options).Write(sections, writer.Finish(), null, options, context);
        }
        else if (!AutomatonEngineBuilder.TryWriteWithin(sections, writer.Finish(), options.MemoryToUse, options.AutomatonShape, context))
        {
            return false;
        }

        sections.WriteTo(file, areReversed: true);
        return true;
    }

    private static void AddReversed(PackedKeyStore keys, ExternalSorter sorter, BuildContext context)
    {
        var key = new Scratch<byte>([]);
        for (long rank = 0; rank < keys.Count; rank++, key.Length = 0)
        {
            if ((rank & (BuildContext.KeysPerReport - 1)) == 0)
            {
                context.Report(BuildPhase.Sorting, rank, keys.Count);
            }

            key.Append(keys[rank]);
            key.Written.Reverse();
            sorter.Add(key.Written);
        }

        key.Dispose();
    }
}
