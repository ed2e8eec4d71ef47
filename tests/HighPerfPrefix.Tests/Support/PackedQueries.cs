namespace HighPerfPrefix.Tests.Support;

/// <summary>Queries laid out for a <see cref="KeyBatch"/>.</summary>
internal sealed class PackedQueries
{
    public PackedQueries(IReadOnlyList<Probe> probes)
    {
        using var bytes = new MemoryStream();
        Offsets = new int[probes.Count + 1];
        for (int i = 0; i < probes.Count; i++)
        {
            bytes.Write(probes[i].Text);
            Offsets[i + 1] = (int)bytes.Length;
        }

        Bytes = bytes.ToArray();
    }

    public byte[] Bytes { get; }

    public int[] Offsets { get; }

    public KeyBatch Batch => new(Bytes, Offsets);
}
