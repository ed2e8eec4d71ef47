using System.Buffers.Binary;
using HighPerfPrefix.Bits;

namespace HighPerfPrefix.Engines.Paged;

/// <summary>A string of a list that is kept whole.</summary>
/// <param name="Index">Its place in the list.</param>
/// <param name="End">Where its text ends and that of the next starts.</param>
/// <param name="Head">Eight of its bytes as a number, from where the samples begin to differ.</param>
internal readonly record struct Sample(int Index, int End, ulong Head = 0);

/// <summary>
/// The samples of a <see cref="FrontCodedList"/>. A page is seldom in the processor's cache, so a binary search of their texts would wait
/// for memory at every step. A search of their heads waits twice: for every sixteenth head, and for one group.
/// </summary>
internal readonly struct Samples
{
    private const int GroupShift = 4;

    private readonly Sample[] _samples;
    private readonly byte[] _texts;
    private readonly ulong[] _lastHeads;

    // The bytes that all samples start with.
    private readonly int _skipped;

    /// <summary>It gives the samples their heads.</summary>
    public Samples(Sample[] samples, byte[] texts)
    {
        (_samples, _texts, _lastHeads) = (samples, texts, new ulong[samples.Length >> GroupShift]);
        _skipped = samples is [] ? 0 : TextOf(0).CommonPrefixLength(TextOf(samples.Length - 1));
        for (int i = 0; i < samples.Length; i++)
        {
            samples[i] = samples[i] with { Head = HeadOf(TextOf(i)[Math.Min(_skipped, TextOf(i).Length)..]) };
        }

        for (int group = 0; group < _lastHeads.Length; group++)
        {
            _lastHeads[group] = samples[((group + 1) << GroupShift) - 1].Head;
        }
    }

    public long SizeInBytes => _texts.Length + (Unsafe.SizeOf<Sample>() * _samples.LongLength) + (sizeof(ulong) * _lastHeads.LongLength);

    /// <summary>A sample's place in the list. Sample -1 is before the first string.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexOf(int sample) => sample < 0 ? -1 : _samples[sample].Index;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> TextOf(int sample) => sample < 0 ? [] : _texts.AsSpan((sample == 0 ? 0 : _samples[sample - 1].End).._samples[sample].End);

    /// <summary>The last sample that is not after a string, or -1. No sample comes sooner than its share of the strings.</summary>
    public int LastUpTo(int index, int stringsPerSample)
    {
        int sample = Math.Min(index / stringsPerSample, _samples.Length - 1);
        while (IndexOf(sample) > index)
        {
            sample--;
        }

        return sample;
    }

    /// <summary>The last sample that is smaller than a text, or -1. The samples must be sorted.</summary>
    public int LastBelow(ReadOnlySpan<byte> text)
    {
        ulong head = HeadOf(text[Math.Min(text.Length, _skipped)..]);
        int low = CountBelow(head), order = text[..Math.Min(text.Length, _skipped)].SequenceCompareTo(_texts.AsSpan(0, _skipped));
        if (order != 0)
        {
            return order < 0 ? -1 : _samples.Length - 1;
        }

        int high = low == _samples.Length || _samples[low].Head != head ? low : head == ulong.MaxValue ? _samples.Length : CountBelow(head + 1);
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            (low, high) = TextOf(middle).SequenceCompareTo(text) < 0 ? (middle + 1, high) : (low, middle);
        }

        return low - 1;
    }

    private static ulong HeadOf(ReadOnlySpan<byte> text)
    {
        if (text.Length >= sizeof(ulong))
        {
            return BinaryPrimitives.ReadUInt64BigEndian(text);
        }

        ulong head = 0;
        for (int i = 0; i < text.Length; i++)
        {
            head |= (ulong)text[i] << (56 - (8 * i));
        }

        return head;
    }

    /// <summary>It counts and does not search, so that the loads of each step wait together.</summary>
    private int CountBelow(ulong head)
    {
        int groups = 0;
        foreach (ulong last in _lastHeads)
        {
            groups += Branchless.Bit(last < head);
        }

        int below = groups << GroupShift;
        foreach (ref readonly Sample sample in _samples.AsSpan(below, Math.Min(_samples.Length - below, 1 << GroupShift)))
        {
            below += Branchless.Bit(sample.Head < head);
        }

        return below;
    }
}
