using System.Runtime.InteropServices;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Automaton.Building;

/// <summary>
/// The states of an automaton that is being built, each stored once. A state is named by the offset of its record, and comes after
/// all that it leads to. A record is a header, a note for the writer, and its arcs; or for a label, its last arc and its text.
/// </summary>
internal sealed class StatePool : IDisposable
{
    /// <summary>The state with no arcs.</summary>
    public const long Leaf = 0;

    private const int HeadWords = 2;
    private const int LengthMask = 0x1FF;
    private const int LabelFlag = 0x200;
    private const int KeysShift = 10;
    private const ulong TagMask = 0xFF_FFFFUL << 40;

    private readonly NativeList<ulong> _words = new(HeadWords);

    // Open addressing. An entry is a state, under the top of its hash, which spares most comparisons.
    private readonly NativeList<ulong> _table = new(1 << 10);

    /// <summary>Every state but the leaf, oldest first.</summary>
    public NativeList<long> States { get; } = new();

    /// <summary>The memory that the build needs so far: its own, and about as much again as the records for the file.</summary>
    public long Footprint => sizeof(ulong) * ((2 * _words.Count) + _table.Count + (2 * States.Count));

    public long AddBranching(ReadOnlySpan<Arc> arcs, long keyCount) => arcs.IsEmpty ? Leaf : Add(MemoryMarshal.Cast<Arc, ulong>(arcs), flag: 0, keyCount);

    public long AddLabel(ReadOnlySpan<byte> text, Arc last, long keyCount)
    {
        Span<ulong> record = stackalloc ulong[1 + (Label.MaxLength / sizeof(ulong))];
        record = record[..(1 + ((text.Length + sizeof(ulong) - 1) / sizeof(ulong)))];
        (record[0], record[^1]) = (Arc.Of((byte)(text.Length - 1), last.EndsKey, last.Target).Bits, 0);
        text.CopyTo(MemoryMarshal.AsBytes(record[1..]));
        return Add(record, LabelFlag, keyCount);
    }

    public bool IsLabel(long state) => (_words[state] & LabelFlag) != 0;

    /// <summary>The keys through a state's arcs.</summary>
    public long KeyCountOf(long state) => (long)(_words[state] >> KeysShift);

    public ref ulong NoteOf(long state) => ref _words[state + 1];

    /// <summary>A label has one.</summary>
    public ReadOnlySpan<Arc> ArcsOf(long state) => MemoryMarshal.Cast<ulong, Arc>(IsLabel(state) ? BodyOf(state)[..1] : BodyOf(state));

    public ReadOnlySpan<byte> TextOf(long label) => MemoryMarshal.AsBytes(BodyOf(label)[1..])[..(ArcsOf(label)[0].Byte + 1)];

    public void Dispose()
    {
        _words.Dispose();
        _table.Dispose();
        States.Dispose();
    }

    private static ulong HashOf(ReadOnlySpan<ulong> body)
    {
        ulong hash = 0;
        foreach (ulong word in body)
        {
            hash = (hash ^ word) * 0x9E37_79B9_7F4A_7C15;
            hash ^= hash >> 32;
        }

        return hash;
    }

    private ReadOnlySpan<ulong> BodyOf(long state) => _words.AsSpan(state + HeadWords, (int)(_words[state] & LengthMask));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long Add(ReadOnlySpan<ulong> body, uint flag, long keyCount)
    {
        ulong hash = HashOf(body), header = ((ulong)keyCount << KeysShift) | flag | (uint)body.Length;
        for (long place = (long)hash; ; place++)
        {
            ulong entry = _table[place & (_table.Count - 1)];
            long state = (long)(entry & ~TagMask);
            if (entry == 0)
            {
                return Append(header, body, hash, place);
            }

            if (((entry ^ hash) & TagMask) == 0 && _words[state] == header && HasBody(state, body))
            {
                return state;
            }
        }
    }

    // Most bodies are a word or two, too short for a call.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasBody(long state, ReadOnlySpan<ulong> body)
    {
        ulong differences = 0;
        for (int i = 0; i < body.Length; i++)
        {
            differences |= body[i] ^ _words[state + HeadWords + i];
        }

        return differences == 0;
    }

    private long Append(ulong header, ReadOnlySpan<ulong> body, ulong hash, long place)
    {
        long state = _words.Count;
        Span<ulong> record = _words.Extend(HeadWords + body.Length);
        (record[0], record[1]) = (header, 0);
        body.CopyTo(record[HeadWords..]);
        _table[place & (_table.Count - 1)] = (hash & TagMask) | (ulong)state;
        States.Add(state);
        if (2 * States.Count > _table.Count)
        {
            Grow();
        }

        return state;
    }

    private void Grow()
    {
        long size = 2 * _table.Count;
        _table.Truncate(0);
        _table.Resize(size);
        for (long i = 0; i < States.Count; i++)
        {
            ulong hash = HashOf(BodyOf(States[i]));
            long place = (long)hash;
            while (_table[place & (size - 1)] != 0)
            {
                place++;
            }

            _table[place & (size - 1)] = (hash & TagMask) | (ulong)States[i];
        }
    }
}
