using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HighPerfPrefix.Benchmarks.Corpora;

/// <summary>Byte strings end to end in one buffer, with a 32-bit offset each: a corpus's keys, or a workload's queries.</summary>
internal sealed class PackedStrings
{
    private readonly ArraySegment<byte> _bytes;
    private readonly int[] _offsets;

    public PackedStrings(ArraySegment<byte> bytes, int[] offsets) => (_bytes, _offsets) = (bytes, offsets);

    public int Count => _offsets.Length - 1;

    public ReadOnlySpan<byte> Bytes => _bytes;

    public ReadOnlySpan<int> Offsets => _offsets;

    public long SizeInBytes => _bytes.Count + ((long)_offsets.Length * sizeof(int));

    /// <summary>Unchecked, so that the baseline pays for no bounds check. Callers stay below <see cref="Count"/>.</summary>
    public ReadOnlySpan<byte> this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ref int start = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_offsets), (uint)index);
            ref byte first = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_bytes.Array!), (uint)start);
            return MemoryMarshal.CreateReadOnlySpan(ref first, Unsafe.Add(ref start, 1) - start);
        }
    }

    /// <summary>Packs the lines of a text, in place. Empty lines are dropped.</summary>
    public static PackedStrings FromLines(byte[] text)
    {
        List<int> offsets = [0];
        int end = 0;
        foreach (Range range in text.AsSpan().Split((byte)'\n'))
        {
            ReadOnlySpan<byte> line = text.AsSpan(range);
            if (!line.IsEmpty)
            {
                line.CopyTo(text.AsSpan(end));
                offsets.Add(end += line.Length);
            }
        }

        return new PackedStrings(new ArraySegment<byte>(text, 0, end), [.. offsets]);
    }

    public static PackedStrings Generate(int count, Func<int, ReadOnlySpan<byte>> stringAt)
    {
        var bytes = new ArrayBufferWriter<byte>();
        int[] offsets = new int[count + 1];
        for (int i = 0; i < count; i++)
        {
            bytes.Write(stringAt(i));
            offsets[i + 1] = bytes.WrittenCount;
        }

        return new PackedStrings(bytes.WrittenSpan.ToArray(), offsets);
    }

    public KeyBatch AsBatch() => new(_bytes, _offsets);
}
