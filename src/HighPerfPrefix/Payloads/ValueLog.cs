using System.Runtime.InteropServices;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Payloads;

/// <summary>
/// A build's values, each after its weight and length, in the order that they came. They stay here while keys are
/// sorted, and an entry's offset stands for it. The entries chosen in the end are written as <see cref="PackedValues"/> reads them.
/// </summary>
internal sealed class ValueLog(string? scratchFolder) : IDisposable
{
    private const int HeaderBytes = sizeof(long) + sizeof(int);
    private const int BytesPerWrite = 1 << 20;

    private readonly Spool<byte> _entries = new(scratchFolder);
    private readonly Spool<long> _chosen = new(scratchFolder);

    public long Append(long weight, ReadOnlySpan<byte> value)
    {
        long entry = _entries.Count;
        _entries.Tail.AddRange(MemoryMarshal.AsBytes([weight]));
        _entries.Tail.AddRange(MemoryMarshal.AsBytes([value.Length]));
        _entries.AddRange(value);
        return entry;
    }

    /// <summary>Ends the additions, and lets entries be read.</summary>
    public void Finish() => _entries.Finish();

    public long WeightOf(long entry) => _entries.Region.Read<long>(entry);

    public ReadOnlySpan<byte> ValueOf(long entry) => _entries.Region.Bytes(entry + HeaderBytes, _entries.Region.Read<int>(entry + sizeof(long)));

    /// <summary>The entry that a key keeps of several, which come in the order of their addition.</summary>
    /// <exception cref="ValueConflictException">They must have one value, and do not.</exception>
    public long Settle(ReadOnlySpan<long> entries, ValueMode mode, ReadOnlySpan<byte> key)
    {
        foreach (long other in mode == ValueMode.Unique ? entries[1..] : [])
        {
            if (!ValueOf(other).SequenceEqual(ValueOf(entries[0])))
            {
                throw new ValueConflictException(key, ValueOf(entries[0]), ValueOf(other));
            }
        }

        return mode == ValueMode.Last ? entries[^1] : entries[0];
    }

    /// <summary>Makes an entry the value of the next key.</summary>
    public void Choose(long entry) => _chosen.Add(entry);

    /// <summary>Ends the choices, and lets <see cref="ChosenAt"/> read them.</summary>
    public void FinishChoosing() => _chosen.Finish();

    public ReadOnlySpan<byte> ChosenAt(long rank) => ValueOf(_chosen[rank]);

    public void WriteTo(IndexFileWriter file, CancellationToken cancellationToken)
    {
        FinishChoosing();
        using var offsets = new Spool<long>(scratchFolder);
        using var pending = new NativeList<byte>();
        offsets.Add(0);
        for (long rank = 0; rank < _chosen.Count; rank++)
        {
            ReadOnlySpan<byte> value = ChosenAt(rank);
            offsets.Add(offsets.Last + value.Length);
            if (pending.Count + value.Length <= BytesPerWrite)
            {
                pending.AddRange(value);
                continue;
            }

            Checkpoint.Pass(cancellationToken);
            file.Append(pending.AsSpan());
            file.Append(value);
            pending.Truncate(0);
        }

        file.AddSection(SectionType.Values, pending.Region);
        offsets.Finish();
        using var layout = new LayoutWriter();
        EliasFanoSequenceBuilder.Write(layout, offsets.Region, SelectTables.Ones);
        file.AddSection(SectionType.ValueOffsets, layout.Region);
    }

    public void Dispose()
    {
        _entries.Dispose();
        _chosen.Dispose();
    }
}
