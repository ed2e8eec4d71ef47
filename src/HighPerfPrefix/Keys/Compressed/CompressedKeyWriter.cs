using System.Runtime.InteropServices;
using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Keys.Compressed;

/// <summary>
/// Writes the sections of a <see cref="CompressedKeyStore"/>. Groups are encoded on all threads, a round at a time, and
/// written in order. It holds one round, and where the blocks start.
/// </summary>
internal sealed class CompressedKeyWriter : IDisposable
{
    private const int GroupKeys = CompressedKeyStore.GroupKeys;
    private const int RoundGroups = 1024;
    private const int RoundBytes = 32 << 20;

    private readonly KeyBlocks _blocks;
    private readonly Tokenizer _tokenizer;
    private readonly NativeList<ulong> _groups = new();
    private readonly NativeList<ushort> _starts = new();
    private readonly NativeList<byte>?[] _round = new NativeList<byte>?[RoundGroups];
    private long _offset;

    private CompressedKeyWriter(KeyBlocks blocks, Step[] steps)
    {
        (_blocks, _tokenizer) = (blocks, new Tokenizer(steps));
        _groups.Resize(CompressedKeyStore.CountOf(blocks.Keys.Count, CompressedKeyStore.GroupShift));
        _starts.Resize(blocks.BlockCount);
    }

    public static void Write(IndexFileWriter file, PackedKeyStore keys, BuildContext context)
    {
        context.Report(BuildPhase.Writing, 0, keys.Count);
        var blocks = KeyBlocks.Of(keys);
        Step[] steps = StepTrainer.Train(blocks, context.CancellationToken);
        using var code = new LayoutWriter();
        code.WriteCount(blocks.Shift);
        code.WriteArray(MemoryMarshal.AsBytes(steps.AsSpan()));
        file.AddSection(SectionType.KeySteps, code.Region);

        using var writer = new CompressedKeyWriter(blocks, steps);
        for (long group = 0; group < writer._groups.Count;)
        {
            group += writer.WriteRound(file, group, context);
            context.Report(BuildPhase.Writing, Math.Min(group * GroupKeys, keys.Count), keys.Count);
        }

        file.EndSection(SectionType.KeyBlocks);
        file.AddSection(SectionType.KeyGroups, writer._groups.Region);
        file.AddSection(SectionType.KeyBlockStarts, writer._starts.Region);
    }

    public void Dispose()
    {
        _groups.Dispose();
        _starts.Dispose();
        Array.ForEach(_round, bytes => bytes?.Dispose());
    }

    private static void AppendLiteral(Edit edit, NativeList<byte> output)
    {
        output.AddRange(MemoryMarshal.AsBytes([Token.Literal]));
        AppendVarint(edit.Drop, output);
        AppendVarint(edit.Appended.Length, output);
        output.AddRange(edit.Appended);
    }

    private static void AppendVarint(int value, NativeList<byte> output)
    {
        for (; value >= 0x80; value >>= 7)
        {
            output.Add((byte)(value | 0x80));
        }

        output.Add((byte)value);
    }

    /// <summary>Returns the number of groups that it wrote.</summary>
    private int WriteRound(IndexFileWriter file, long first, BuildContext context)
    {
        int count = 1;
        while (count < RoundGroups && first + count < _groups.Count && _blocks.Keys.BytesIn(new RankRange(first * GroupKeys, (first + count) * GroupKeys)) < RoundBytes)
        {
            count++;
        }

        context.ForRanges(count, rangeSize: 1, (i, _) => _groups[first + i] = EncodeGroup(first + i, _round[i] = new NativeList<byte>()));
        for (int i = 0; i < count; i++)
        {
            using NativeList<byte> bytes = _round[i]!;
            _groups[first + i] |= (ulong)_offset << CompressedKeyStore.UnitBits;
            _offset += bytes.Count;
            foreach (Region chunk in bytes.Region.Chunks())
            {
                file.Append(chunk.AsSpan());
            }
        }

        return count;
    }

    /// <summary>Returns the logarithm of the unit that the group's blocks are aligned to: 0 unless their starts need more than 16 bits.</summary>
    private uint EncodeGroup(long group, NativeList<byte> output)
    {
        int groupBlocks = GroupKeys >> _blocks.Shift;
        long first = group * groupBlocks;
        Span<ushort> starts = _starts.AsSpan(first, (int)Math.Min(groupBlocks, _starts.Count - first));
        Span<long> offsets = stackalloc long[groupBlocks + 1];
        offsets[0] = 0;
        for (int i = 0; i < starts.Length; i++)
        {
            EncodeBlock(first + i, output);
            offsets[i + 1] = output.Count;
        }

        // Padding adds less than a unit to each block.
        int unitShift = 0;
        while (offsets[starts.Length - 1] >> unitShift > ushort.MaxValue - groupBlocks)
        {
            unitShift++;
        }

        for (int i = 1; i < starts.Length; i++)
        {
            starts[i] = (ushort)(starts[i - 1] + CompressedKeyStore.CountOf(offsets[i] - offsets[i - 1], unitShift));
        }

        if (unitShift > 0)
        {
            // Only groups of long edits come here, which is too rare to be worth code that moves them.
            output.Truncate(0);
            for (int i = 0; i < starts.Length; i++)
            {
                output.Resize((long)starts[i] << unitShift);
                EncodeBlock(first + i, output);
            }
        }

        return (uint)unitShift;
    }

    private void EncodeBlock(long block, NativeList<byte> output)
    {
        Span<ushort> tokens = stackalloc ushort[Edit.MaxTokenizedBytes + 1];
        (long first, long end) = _blocks.RanksOf(block);
        for (long rank = first; rank < end; rank++)
        {
            Edit edit = _blocks.EditOf(rank);
            int count = edit.SuitsTokens ? _tokenizer.Spell(edit, tokens) : 0;

            // A literal's token and lengths take the room of two tokens, or slightly more.
            if (count == 0 || (count - 2) * sizeof(ushort) > edit.Appended.Length)
            {
                AppendLiteral(edit, output);
            }
            else
            {
                tokens[count - 1] |= Token.EndsKey;
                output.AddRange(MemoryMarshal.AsBytes(tokens[..count]));
            }
        }
    }
}
