using System.Runtime.InteropServices;
using HighPerfPrefix.Format;

namespace HighPerfPrefix.Engines.Changed;

/// <summary>
/// What has become of one key, read in place from its commit. It also says where the key falls among those of the file's sections, the
/// <em>base</em>, and what it weighed there. So opening a file reads nothing of the base, which may be behind a URL.
/// </summary>
internal readonly struct Change(byte[] record, int offset)
{
    private const int FlagBits = 3;
    private const long PresentFlag = 1, WeightsFlag = 2, ValueFlag = 4;
    private const int KeyStart = sizeof(long) + sizeof(int);

    /// <summary>The default stands for no change.</summary>
    public bool Exists => record is not null;

    /// <inheritdoc cref="PositionOf"/>
    public long Position => Field<long>(0) >>> FlagBits;

    public bool IsInBase => (Position & 1) != 0;

    /// <summary>Whether the key is there now.</summary>
    public bool IsPresent => Has(PresentFlag);

    /// <summary>The keys of the base that are smaller.</summary>
    public long BaseRank => Position >> 1;

    /// <summary>Those that are smaller or equal.</summary>
    public long BaseRankAfter => (Position + 1) >> 1;

    public ReadOnlySpan<byte> Key => record.AsSpan(offset + KeyStart, Field<int>(sizeof(long)));

    public long Weight => Has(WeightsFlag) ? Field<long>(KeyEnd) : 0;

    public long BaseWeight => Has(WeightsFlag) ? Field<long>(KeyEnd + sizeof(long)) : 0;

    public ReadOnlySpan<byte> Value => Has(ValueFlag) ? record.AsSpan(offset + WeightsEnd + sizeof(int), Field<int>(WeightsEnd)) : [];

    /// <summary>How the set differs from its base by this change.</summary>
    public Difference Difference => new(Changes: 1, (IsPresent ? 1 : 0) - (IsInBase ? 1 : 0), Weight - BaseWeight);

    private int KeyEnd => KeyStart + Field<int>(sizeof(long));

    private int WeightsEnd => KeyEnd + (Has(WeightsFlag) ? 2 * sizeof(long) : 0);

    /// <summary>Twice the rank in the base, and one more for a key of the base. It sorts as the keys do, but for new keys that are neighbours.</summary>
    public static long PositionOf(Placement inBase) => inBase.Rank + inBase.RankAfter;

    public static void Write(List<byte> record, ReadOnlySpan<byte> key, long position, long baseWeight, KeyState state)
    {
        bool hasWeights = (state.Weight | baseWeight) != 0;
        record.Write((position << FlagBits) | (state.IsPresent ? PresentFlag : 0) | (hasWeights ? WeightsFlag : 0) | (state.Value.IsEmpty ? 0 : ValueFlag));
        record.WriteBytes(key);
        record.AddRange(hasWeights ? MemoryMarshal.AsBytes([state.Weight, baseWeight]) : []);
        if (!state.Value.IsEmpty)
        {
            record.WriteBytes(state.Value);
        }
    }

    /// <summary>Checks the next change of a commit. Any that pass give ranks within the keys, whatever else they claim.</summary>
    public static Change Read(ref RecordReader commit, long baseCount)
    {
        var change = new Change(commit.Rest.Array!, commit.Rest.Offset);
        long flags = commit.Read<long>();
        commit.ReadBytes(KeyLimit.MaxBytes);
        IndexFormatException.ThrowIf(change.BaseRankAfter > baseCount || ((flags & WeightsFlag) != 0 && (commit.Read<long>() | commit.Read<long>()) < 0));
        _ = (flags & ValueFlag) != 0 ? commit.ReadBytes() : default;
        return change;
    }

    /// <summary>The order of two changes at one position, where a key of the base is alone.</summary>
    public int CompareAtSamePosition(Change other) => IsInBase ? 0 : Key.SequenceCompareTo(other.Key);

    private bool Has(long flag) => (Field<long>(0) & flag) != 0;

    private T Field<T>(int start)
        where T : unmanaged => MemoryMarshal.Read<T>(record.AsSpan(offset + start));
}

/// <summary>Whether a key is there, and with what.</summary>
internal readonly ref struct KeyState(bool isPresent, long weight, ReadOnlySpan<byte> value)
{
    public bool IsPresent => isPresent;

    public long Weight => weight;

    public ReadOnlySpan<byte> Value { get; } = value;
}

/// <summary>What some changes add up to: how many they are, and the keys and the weight that they add, less those that they remove.</summary>
internal readonly record struct Difference(int Changes, int Keys, long Weight)
{
    public static Difference operator +(Difference one, Difference other) => new(one.Changes + other.Changes, one.Keys + other.Keys, one.Weight + other.Weight);

    public static Difference operator -(Difference one, Difference other) => new(one.Changes - other.Changes, one.Keys - other.Keys, one.Weight - other.Weight);
}
