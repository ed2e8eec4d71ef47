using System.Runtime.InteropServices;
using HighPerfPrefix.Engines;
using HighPerfPrefix.Engines.Changed;
using HighPerfPrefix.Format;
using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Editing;

[Flags]
internal enum EditKind
{
    Add = 0,
    SetWeight = 1,
    SetValue = 2,
    Increment = 4,
    Remove = 8,
}

/// <summary>What an editor has been asked to do to keys since its last commit. They are looked up only then, and in order, which suits pages.</summary>
internal sealed class KeyEdits
{
    private readonly List<byte> _bytes = [];
    private readonly List<Edit> _edits = [];

    /// <summary>Returns false if no commit could hold it.</summary>
    public bool TryAdd(ReadOnlySpan<byte> key, EditKind kind, long weight, ReadOnlySpan<byte> value)
    {
        if ((long)_bytes.Count + key.Length + value.Length + ((long)_edits.Count * sizeof(long)) > CommitLog.MaxBytes)
        {
            return false;
        }

        int start = _bytes.Count;
        _bytes.AddRange(key);
        _bytes.AddRange(value);
        _edits.Add(new Edit(_edits.Count, start, key.Length, value.Length, kind, weight));
        return true;
    }

    /// <summary>Writes a <see cref="Change"/> for each key that ends up other than it is now.</summary>
    /// <exception cref="ArgumentException">A weight would be negative, or all of them too large.</exception>
    public CommitSummary Resolve(BaseSet origin, ChangeTree changes, Int128 totalWeight, List<byte> record, CancellationToken cancellationToken)
    {
        _edits.Sort((one, other) => KeyOf(one).SequenceCompareTo(KeyOf(other)) is not 0 and int order ? order : one.Number - other.Number);
        CommitSummary summary = default;
        Span<byte> room = stackalloc byte[KeyScratch.Length];
        for (int start = 0, end = 0; start < _edits.Count; start = end)
        {
            Checkpoint.PassAt(start, cancellationToken);
            ReadOnlySpan<byte> key = KeyOf(_edits[start]);
            do
            {
                end++;
            }
            while (end < _edits.Count && KeyOf(_edits[end]).SequenceEqual(key));

            Placement inBase = origin.Place(key);
            (long position, long baseWeight) = (Change.PositionOf(inBase), origin.WeightAt(inBase));
            KeyState before = changes.Find(position, key).Own is { Exists: true } own
                ? new(own.IsPresent, own.Weight, own.Value)
                : new(inBase.IsKey, baseWeight, inBase.IsKey && origin.Values is not null ? origin.Values.Read(inBase.Rank, room) : []);
            KeyState after = Apply(CollectionsMarshal.AsSpan(_edits)[start..end], before, firstWeight: origin.Weights is null ? 0 : 1);
            if (CommitSummary.Count(ref summary, before.IsPresent, after.IsPresent, before.Weight != after.Weight || !before.Value.SequenceEqual(after.Value)))
            {
                Change.Write(record, key, position, baseWeight, after);
                totalWeight += after.Weight - before.Weight;
            }
        }

        return totalWeight <= long.MaxValue ? summary : throw new WeightOverflowException("This commit");
    }

    private ReadOnlySpan<byte> KeyOf(Edit edit) => CollectionsMarshal.AsSpan(_bytes).Slice(edit.Start, edit.KeyLength);

    private ReadOnlySpan<byte> ValueOf(Edit edit) => CollectionsMarshal.AsSpan(_bytes).Slice(edit.Start + edit.KeyLength, edit.ValueLength);

    private KeyState Apply(ReadOnlySpan<Edit> edits, KeyState before, long firstWeight)
    {
        (bool isPresent, Int128 weight) = (before.IsPresent, before.Weight);
        ReadOnlySpan<byte> value = before.Value;
        foreach (Edit edit in edits)
        {
            weight = edit.Kind == EditKind.Remove ? 0
                : edit.Kind == EditKind.Increment ? weight + edit.Weight
                : edit.Kind.HasFlag(EditKind.SetWeight) ? edit.Weight
                : isPresent ? weight : firstWeight;
            value = edit.Kind == EditKind.Remove || edit.Kind.HasFlag(EditKind.SetValue) ? ValueOf(edit) : value;
            isPresent = edit.Kind != EditKind.Remove;
        }

        return weight >= 0 && weight <= long.MaxValue ? new KeyState(isPresent, (long)weight, value)
            : weight > 0 ? throw new WeightOverflowException($"The key \"{KeyOrderException.Show(KeyOf(edits[0]))}\"")
            : throw new ArgumentException($"The key \"{KeyOrderException.Show(KeyOf(edits[0]))}\" would weigh {weight}; take less away, or remove it.");
    }

    private readonly record struct Edit(int Number, int Start, int KeyLength, int ValueLength, EditKind Kind, long Weight);
}
