using HighPerfPrefix.Automata;

namespace HighPerfPrefix.Engines.Paged;

/// <summary>
/// Rules keys out by what every match has: its rarest byte, and one of a few last bytes. A pattern such as <c>**kernel**</c> is never
/// dead, and this is far quicker than stepping it along each key.
/// </summary>
internal struct KeyFilter
{
    private const int Nowhere = int.MaxValue;

    private readonly Ending _ending;

    // Where the last key first has the needed byte. It is -1 if none is needed.
    private int _neededAt;

    /// <param name="ending">What holds for every match.</param>
    /// <param name="first">The first key to be tested.</param>
    public KeyFilter(Ending ending, ReadOnlySpan<byte> first)
    {
        _ending = ending;
        _neededAt = ending.NeededBytes == 0 ? -1 : first.IndexOf((byte)ending.NeededBytes) is >= 0 and int at ? at : Nowhere;
    }

    /// <summary>Tests the next key. Any that were passed over must share at least as much with the last as this one does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayMatch(int shared, ReadOnlySpan<byte> suffix)
    {
        if (_neededAt >= shared)
        {
            _neededAt = suffix.IndexOf((byte)_ending.NeededBytes) is >= 0 and int at ? shared + at : Nowhere;
        }

        return _neededAt != Nowhere && (!_ending.IsKnown || suffix.IsEmpty || HasByte(_ending.LastBytes, suffix[^1]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool HasByte(uint bytes, byte value) =>
        (byte)bytes == value | (byte)(bytes >> 8) == value | (byte)(bytes >> 16) == value | bytes >> 24 == value;
}
