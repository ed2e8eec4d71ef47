using System.IO.Hashing;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Building;
using HighPerfPrefix.Engines;
using HighPerfPrefix.Engines.Paper;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions.Monotone;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Payloads;

namespace HighPerfPrefix.Alphabets;

/// <summary>Writes the file of a <see cref="BitPrefixIndex"/>, in memory.</summary>
internal static class BitPrefixIndexBuilder
{
    public static IndexFile Write(IEnumerable<(byte[] Bits, int Length, byte[] Value)> keys, BuildOptions options, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(keys);
        options = options with { Alphabet = Alphabet.Bits };
        options.Validate();
        if (options.Engine is not (IndexEngine.ZFast or IndexEngine.ConstantTime))
        {
            throw new ArgumentException(
                $"The {options.Engine.ToString().ToLowerInvariant()} engine takes whole bytes; for bit strings, set Engine to ZFast or ConstantTime.",
                nameof(options));
        }

        var context = new BuildContext(options.MaxThreads ?? Environment.ProcessorCount, options.Progress, cancellationToken);
        using var sorted = new StringList();
        using var values = new ValueLog(scratchFolder: null);
        CopySorted(keys, sorted, values, options, context);
        using var sections = new EngineSections();
        PaperEngineBuilder.Write(sections, sorted, options.PaperSettings, context);

        using var file = new IndexFileWriter(path: null);
        AlphabetSection.Write(file, Alphabet.Bits);
        if (options.KeyStorage == KeyStorage.Embedded)
        {
            LayoutWriter layout = sections.Add(SectionType.BitKeys);
            layout.WriteArray(sorted.Bytes.Region);
            EliasFanoSequenceBuilder.Write(layout, sorted.Ends.Region, SelectTables.Ones);
        }

        sections.WriteTo(file);
        if (options.Values != ValueMode.None)
        {
            values.WriteTo(file, cancellationToken);
        }

        return file.Commit(sorted.Count, IdOf(sorted));
    }

    private static void CopySorted(
        IEnumerable<(byte[] Bits, int Length, byte[] Value)> keys, StringList sorted, ValueLog values, BuildOptions options, BuildContext context)
    {
        using var given = new StringList();
        using var entries = new NativeList<long>();
        bool inOrder = true, hasValues = options.Values != ValueMode.None;
        foreach ((byte[] bits, int length, byte[] value) in keys)
        {
            context.CancellationToken.ThrowIfCancellationRequested();
            if (bits is null || length < 0 || length > 8L * bits.Length)
            {
                throw new ArgumentException($"The key at position {given.Count} is null, or its buffer does not hold {length} bits.", nameof(keys));
            }

            if (given.Count == Array.MaxLength)
            {
                throw new ArgumentException($"An index of bit strings is built from at most {Array.MaxLength} keys; split them among several.", nameof(keys));
            }

            var key = new BitString(bits, length);
            inOrder &= given.Count == 0 || key.CompareTo(given[given.Count - 1]) >= 0;
            if (options.RequireSorted && !inOrder)
            {
                throw new KeyOrderException(given[given.Count - 1].ToArray(), key.ToArray(), given.Count);
            }

            if (hasValues)
            {
                entries.Add(values.Append(0, value ?? throw new ArgumentException($"The value at position {given.Count} is null.", nameof(keys))));
            }

            given.Add(key);
        }

        int[] order = [.. Enumerable.Range(0, (int)given.Count)];
        if (!inOrder)
        {
            context.Report(BuildPhase.Sorting, 0, given.Count);
            Array.Sort(order, (left, right) => given[left].CompareTo(given[right]));
        }

        values.Finish();
        for (int start = 0, end = 1; start < order.Length; start = end++)
        {
            while (end < order.Length && given[order[end]].CompareTo(given[order[start]]) == 0)
            {
                end++;
            }

            sorted.Add(given[order[start]]);
            if (hasValues)
            {
                values.Choose(
                    values.Settle([.. order[start..end].Select(position => entries[position]).Order()], options.Values, given[order[start]].ToArray()));
            }
        }
    }

    private static UInt128 IdOf(StringList keys)
    {
        var hash = new XxHash128();
        foreach (Region chunk in keys.Ends.Region.Chunks().Concat(keys.Bytes.Region.Chunks()))
        {
            hash.Append(chunk.AsSpan());
        }

        return hash.GetCurrentHashAsUInt128();
    }
}
