using System.Buffers;
using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using HighPerfPrefix.Text;

namespace HighPerfPrefix.Automata;

/// <summary>The row after the last whole character of a reversed key, and the continuation bytes since.</summary>
internal struct BackwardRow
{
    public TypoRow Settled;

    /// <summary>Up to three, the latest lowest. So they are in the order in which the key has them.</summary>
    public uint Pending;
}

/// <summary>
/// Lets a <see cref="TypoAutomaton"/> of a reversed text read keys whose bytes are reversed. It meets a character's continuation
/// bytes before its first, and holds them until it knows whether they are strays. It finds the characters that a forward reading does.
/// </summary>
internal readonly struct BackwardTypos(TypoAutomaton typos) : IByteAutomaton<BackwardRow>
{
    private const int NoByte = 256;
    private const int MaxPending = 3;

    public BackwardRow Start => new() { Settled = typos.Start };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Fate Step(in BackwardRow state, byte value, out BackwardRow after)
    {
        if (value >= 0x80 || state.Pending != 0)
        {
            return StepBeyondAscii(state, value, out after);
        }

        after.Pending = 0;
        return typos.Step(state.Settled, value, out after.Settled);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsMatch(in BackwardRow state) => typos.IsMatch(state.Pending == 0 ? state.Settled : AtEnd(state));

    /// <summary>The distance of a match.</summary>
    public int TyposOf(in BackwardRow state) => typos.TyposOf(AtEnd(state));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NextByte(in BackwardRow state, int from) =>
        typos.TakesStrays(state.Settled) ? from
        : !typos.IsAscii ? NextByteBeyondAscii(state, from)
        : state.Pending == 0 ? Math.Min(typos.NextCharacter(state.Settled, from), NoByte) : NoByte;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Ending EndingOf(in BackwardRow state) => typos.IsAscii ? typos.EndingOf(state.Settled) : default;

    private static int CountOf(uint pending) => (39 - BitOperations.LeadingZeroCount(pending)) / 8;

    private TypoRow AtEnd(BackwardRow state) => StepStrays(state, kept: 0).Settled;

    /// <summary>Steps over the pending bytes but the latest few, each as a character of its own.</summary>
    private BackwardRow StepStrays(BackwardRow state, int kept)
    {
        for (int place = CountOf(state.Pending) - 1; place >= kept && state.Settled.Reached != 0; place--)
        {
            TypoRow before = state.Settled;
            typos.Step(before, Characters.FirstStray + (byte)(state.Pending >> (8 * place)), out state.Settled);
        }

        state.Pending &= (1u << (8 * kept)) - 1;
        return state;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Fate StepBeyondAscii(BackwardRow state, byte value, out BackwardRow after)
    {
        if ((value & 0xC0) == 0x80)
        {
            after = StepStrays(state, kept: MaxPending - 1);
            after.Pending = (after.Pending << 8) | value;
            return after.Settled.Reached == 0 ? Fate.Dead : Fate.Undecided;
        }

        Span<byte> bytes = stackalloc byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32LittleEndian(bytes, (state.Pending << 8) | value);
        bool isValid = Rune.DecodeFromUtf8(bytes, out Rune character, out int length) == OperationStatus.Done;
        TypoRow before = StepStrays(state, kept: isValid ? length - 1 : 0).Settled;
        after = default;
        return before.Reached == 0 ? Fate.Dead : typos.Step(before, isValid ? character.Value : Characters.FirstStray + value, out after.Settled);
    }

    /// <summary>Only a few characters can follow. Of those that end with the pending bytes, it takes the byte before them.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int NextByteBeyondAscii(in BackwardRow state, int from)
    {
        (int least, int pending) = (NoByte, CountOf(state.Pending));
        for (int next = 0; (next = typos.NextCharacter(state.Settled, next)) < Characters.FirstStray; next++)
        {
            uint bytes = 0;
            int length = new Rune(next).EncodeToUtf8(MemoryMarshal.AsBytes(new Span<uint>(ref bytes)));
            uint rest = pending < length ? bytes >> (8 * (length - 1 - pending)) : 0;
            least = pending < length && rest >> 8 == state.Pending && (byte)rest >= from ? Math.Min(least, (byte)rest) : least;
        }

        return least;
    }
}
