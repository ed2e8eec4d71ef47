using System.Runtime.InteropServices;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Text;

namespace HighPerfPrefix.Cli.Edit;

/// <summary>The rows of an edit to an index. Keys that the index folds alike are one.</summary>
internal sealed class KeyRows(EditedFile file, RowAction action, ValueMode values, Warnings warnings) : EditRows(file, action, warnings)
{
    private readonly Dictionary<byte[], Row> _rows = new(new SameBytes());

    public override int Count => _rows.Count;

    public override void Add(ReadOnlySpan<byte> key, Weight? weight, ReadOnlySpan<byte> value, Details details)
    {
        byte[] name = KeyFolder.Copy(File.Folder, key);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(name.Length, PrefixIndexBuilder.MaxKeyLength, nameof(key));
        long amount = weight?.Whole ?? 1;
        value = values == ValueMode.None ? [] : value;
        ref Row row = ref CollectionsMarshal.GetValueRefOrAddDefault(_rows, name, out bool isRepeated);
        if (!isRepeated)
        {
            row = new Row(key.SequenceEqual(name) ? name : key.ToArray(), amount, value.ToArray());
            Hold(name.Length + value.Length);
            return;
        }

        if (amount != row.Weight)
        {
            WarnOfSecondWeight(key, details);
        }

        Int128 total = Sums ? (Int128)row.Weight + amount : amount;
        row = Int128.Abs(total) > long.MaxValue
            ? throw new WeightOverflowException(details.Place)
            : new Row(row.Key, (long)total, Settle(key, row.Value, value));
    }

    public override string Complaint(ReadOnlySpan<byte> key) =>
        $"is too long a key ({Units.Size(key.Length)}); a stored key may take {PrefixIndexBuilder.MaxKeyLength >> 20} MiB, so shorten it";

    public override void ApplyTo(FileEditor editor, CancellationToken cancellationToken)
    {
        var keys = (PrefixIndexEditor)editor;
        using PrefixIndex before = keys.Snapshot();
        var oldValues = new ValueCopier(before);
        foreach ((byte[] key, long weight, byte[] value) in _rows.Values)
        {
            cancellationToken.ThrowIfCancellationRequested();
            LookAlikes.Check(key, spelling => before.Contains(spelling));
            switch (Action)
            {
                case RowAction.Remove:
                    keys.Remove(key);
                    break;
                case RowAction.Increment:
                    keys.Increment(key, weight);
                    break;
                case RowAction.Add:
                    keys.Add(key);
                    break;
                default:
                    keys.Add(key, weight);
                    break;
            }

            if (values != ValueMode.None)
            {
                keys.Add(key, values != ValueMode.Last && oldValues.TryFind(key, out ReadOnlySpan<byte> old) ? Settle(key, old.ToArray(), value) : value);
            }
        }
    }

    protected override IEnumerable<(string Default, string Option)> Lacks()
    {
        if (File.HasWeights && Action == RowAction.Add)
        {
            yield return ("the weight 1", "--weight-column");
        }

        if (File.HasValues && values == ValueMode.None)
        {
            yield return ("an empty value", "--value-column");
        }
    }

    private byte[] Settle(ReadOnlySpan<byte> key, byte[] first, ReadOnlySpan<byte> second) =>
        values == ValueMode.First || second.SequenceEqual(first) ? first
        : values == ValueMode.Last ? second.ToArray()
        : throw PayloadOptions.Explain(new ValueConflictException(key, first, second));

    /// <summary>The key is as it was first written, since the editor folds it.</summary>
    private readonly record struct Row(byte[] Key, long Weight, byte[] Value);

    private sealed class SameBytes : IEqualityComparer<byte[]>
    {
        public bool Equals(byte[]? x, byte[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(byte[] obj)
        {
            HashCode hash = default;
            hash.AddBytes(obj);
            return hash.ToHashCode();
        }
    }
}
