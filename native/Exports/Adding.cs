using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>Giving a builder its keys, with their weights and values.</summary>
internal static unsafe class Adding
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_builder_add")]
    public static Status Add(CBuilder* builder, byte* key, nuint length) => AddOne(builder, key, length, weight: null, value: null);

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_builder_add_with")]
    public static Status AddWith(CBuilder* builder, byte* key, nuint length, ulong* weight, CBytes* value) => AddOne(builder, key, length, weight, value);

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_builder_add_batch")]
    public static Status AddBatch(CBuilder* builder, CBatch* keys) => AddMany(builder, keys, weights: null, values: null);

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_builder_add_batch_with")]
    public static Status AddBatchWith(CBuilder* builder, CBatch* keys, ulong* weights, CBatch* values) => AddMany(builder, keys, weights, values);

    public static long Checked(ulong weight) => weight <= Constants.MaxWeight
        ? (long)weight
        : throw StatusException.Invalid($"A key cannot weigh {weight}, since the limit is {Constants.MaxWeight}; check for a negative weight.");

    private static Status AddOne(CBuilder* builder, byte* key, nuint length, ulong* weight, CBytes* value)
    {
        try
        {
            AddTo(Handles.Of(builder), Bytes(key, length), weight, hasValue: value is not null, Bytes(value));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    private static Status AddMany(CBuilder* builder, CBatch* keys, ulong* weights, CBatch* values)
    {
        try
        {
            PrefixIndexBuilder target = Handles.Of(builder);
            if (weights is null && values is null)
            {
                AddKeys(target, keys);
                return Status.Ok;
            }

            BatchReader allKeys = new(keys, scratch: default), allValues = allKeys.ValuesIn(values);
            for (nuint i = 0; i < allKeys.Count; i++)
            {
                AddTo(target, allKeys[i], weights is null ? null : weights + i, values is not null, values is null ? default : allValues[i]);
            }

            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    private static void AddKeys(PrefixIndexBuilder builder, CBatch* keys)
    {
        var pieces = new BatchReader(keys, stackalloc int[BatchReader.ScratchOffsets]);
        while (pieces.MoveNext())
        {
            builder.Add(pieces.Current);
        }
    }

    private static void AddTo(PrefixIndexBuilder builder, ReadOnlySpan<byte> key, ulong* weight, bool hasValue, ReadOnlySpan<byte> value)
    {
        switch (weight is not null, hasValue)
        {
            case (false, false):
                builder.Add(key);
                break;
            case (false, true):
                builder.Add(key, value);
                break;
            case (true, false):
                builder.Add(key, Checked(*weight));
                break;
            case (true, true):
                builder.Add(key, Checked(*weight), value);
                break;
        }
    }
}
