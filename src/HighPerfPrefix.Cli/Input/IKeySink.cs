using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Input;

/// <summary>A weight as an index takes it, and as a suggester does.</summary>
internal readonly record struct Weight(long Whole, double Number);

/// <summary>The cells of a row that follow its key, weight and value. <c>First</c> is their first entry in the batch.</summary>
internal readonly record struct Details(LineBatch Batch, int Row, int First)
{
    public string Place => $"{Batch.Source} line {Batch.LineOf(Row)}";
}

/// <summary>What a command's input goes to: a builder, or the rows of an edit.</summary>
internal interface IKeySink
{
    /// <summary>Adds keys that have no weight or value, and are too short to be refused for that.</summary>
    void Add(KeyBatch keys);

    /// <exception cref="ArgumentException">The key is refused, and <see cref="Complaint"/> says why.</exception>
    void Add(ReadOnlySpan<byte> key, Weight? weight, ReadOnlySpan<byte> value, Details details);

    /// <summary>It completes "FILE line N ...".</summary>
    string Complaint(ReadOnlySpan<byte> key);
}

internal sealed class IndexSink(PrefixIndexBuilder builder, bool hasValues) : IKeySink
{
    public void Add(KeyBatch keys) => builder.Add(keys);

    public void Add(ReadOnlySpan<byte> key, Weight? weight, ReadOnlySpan<byte> value, Details details)
    {
        switch (weight?.Whole, hasValues)
        {
            case (null, false):
                builder.Add(key);
                break;
            case (null, true):
                builder.Add(key, value);
                break;
            case (long whole, false):
                builder.Add(key, whole);
                break;
            case (long whole, true):
                builder.Add(key, whole, value);
                break;
        }
    }

    // The readers keep to the fixed limit, but folding can lengthen a key, and a memory limit sets a lower one.
    public string Complaint(ReadOnlySpan<byte> key) =>
        $"is too long a key ({Units.Size(key.Length)}); " +
        $"a stored key may take {PrefixIndexBuilder.MaxKeyLength >> 20} MiB, and a sixteenth of --memory, so shorten it or raise that";
}
