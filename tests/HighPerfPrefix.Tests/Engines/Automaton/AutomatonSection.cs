using HighPerfPrefix.Format;
using HighPerfPrefix.Tests.Damage;

namespace HighPerfPrefix.Tests.Engines.Automaton;

/// <summary>A section as docs/format/automaton.md describes it, with none of the engine's code. Its words can be changed, to forge a file.</summary>
internal sealed class AutomatonSection
{
    private readonly byte[] _file;
    private readonly (int Start, int Length)[] _arrays = new (int, int)[4];

    public AutomatonSection(byte[] file, SectionType type = SectionType.Automaton)
    {
        using var container = IndexFile.Open(file);
        int start = (int)container.Sections.Single(section => section.Type == type).Offset;
        (_file, WordBytes) = ([.. file], BitConverter.ToInt32(file, start));
        for (int array = 0, at = start + 8; array < _arrays.Length; array++)
        {
            _arrays[array] = ((at + 8 + 63) & -64, BitConverter.ToInt32(file, at));
            at = (_arrays[array].Start + _arrays[array].Length + 7) & -8;
        }
    }

    public int WordBytes { get; }

    public int SlotCount => _arrays[0].Length / WordBytes;

    public int LabelBytes => _arrays[2].Length;

    /// <summary>The slots that hold an arc, the root's among them.</summary>
    public IEnumerable<int> UsedSlots => Enumerable.Range(0, SlotCount).Where(slot => this[ArcOf(slot)] >> 9 != 0);

    /// <summary>The unit at an offset in the file.</summary>
    public long this[int offset]
    {
        get => WordBytes == 4 ? BitConverter.ToUInt32(_file, offset) : BitConverter.ToInt64(_file, offset);
        set => BitConverter.GetBytes(value).AsSpan(0, WordBytes).CopyTo(_file.AsSpan(offset));
    }

    public int ArcOf(int slot) => _arrays[0].Start + (slot * WordBytes);

    public int ThroughOf(int slot) => _arrays[1].Start + (2 * slot * WordBytes);

    public int BeforeOf(int slot) => ThroughOf(slot) + WordBytes;

    public int LabelOf(long target) => _arrays[2].Start + (int)(target - SlotCount);

    public long TargetAt(int offset) => this[offset] >> 9;

    public void Redirect(int offset, long target) => this[offset] = (this[offset] & 0x1FF) | (target << 9);

    /// <summary>The slot of the last byte of a text that meets no label.</summary>
    public int SlotOf(ReadOnlySpan<byte> text) => text is [.., byte last] ? (int)TargetAt(ArcOf(SlotOf(text[..^1]))) ^ last : 0;

    /// <summary>The file as it now is, with good checksums.</summary>
    public byte[] Forge()
    {
        byte[] file = [.. _file];
        Checksums.Recompute(file);
        return file;
    }

    /// <summary>Lists the keys by trying every byte in every state, and checks all else that the page promises against them.</summary>
    public List<byte[]> ReadKeys()
    {
        List<byte[]> keys = [];
        Assert.Equal((0, 2 * _arrays[0].Length), (SlotCount % 256, _arrays[1].Length));
        Assert.InRange(TargetAt(ArcOf(0)), 1, SlotCount - 1);
        Visit(slot: 0, [], keys);
        Assert.Equal(Enumerable.Range(0, SlotCount).Except(UsedSlots).Select(slot => (long)(slot % 256)),
            Enumerable.Range(0, SlotCount).Except(UsedSlots).Select(slot => this[ArcOf(slot)]));
        Assert.Equal(
            keys.Chunk(32).SelectMany(chunk => chunk[0].Take(7).Append((byte)1).Concat(new byte[7]).Take(8)),
                _file.Skip(_arrays[3].Start).Take(_arrays[3].Length));
        return keys;
    }

    private void Visit(int slot, byte[] text, List<byte[]> keys)
    {
        (long arc, int first) = (this[ArcOf(slot)], keys.Count);
        while (arc >> 9 >= SlotCount)
        {
            Assert.Equal(0, arc & 0x100);
            int label = LabelOf(arc >> 9);
            arc = this[label];
            text = [.. text, .. _file.AsSpan(label + WordBytes, (int)(arc & 0xFF) + 1)];
        }

        keys.AddRange((arc & 0x100) != 0 ? [text] : []);
        (int state, int firstOfState) = ((int)(arc >> 9), keys.Count);
        int[] bytes = [.. Enumerable.Range(0, 256).Where(value => (this[ArcOf(state ^ value)] & 0xFF) == value)];
        Assert.True(bytes is [] ? state == 1 : state > 256 && state % 256 != 0);
        foreach ((int value, int next) in bytes.Zip([.. bytes.Skip(1), 256]))
        {
            Assert.Equal((256L * (keys.Count - firstOfState)) + next - value - 1, this[BeforeOf(state ^ value)]);
            Visit(state ^ value, [.. text, (byte)value], keys);
        }

        Assert.Equal((256L * (keys.Count - first)) + bytes.FirstOrDefault(), this[ThroughOf(slot)]);
    }
}
