using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using HighPerfPrefix.Format;

namespace HighPerfPrefix.Engines.Sharded;

/// <summary>What a manifest says of one shard.</summary>
/// <param name="Path">Its file, from the manifest's folder, with forward slashes.</param>
/// <param name="KeyCount">Its number of keys, at least one.</param>
/// <param name="KeySetId">Its keys' identity, which tells a shard that was replaced.</param>
/// <param name="FirstKey">Its smallest key.</param>
/// <param name="LastKey">Its largest key.</param>
internal sealed record ShardEntry(string Path, long KeyCount, UInt128 KeySetId, byte[] FirstKey, byte[] LastKey)
{
    /// <summary>Null if the keys have no weights or values, or the manifest is older than pins.</summary>
    public ShardPin? Pin { get; init; }
}

/// <summary>What a manifest says of a shard's weights and values, which the keys' identity does not cover.</summary>
/// <param name="Checksum">That of its header, which depends on all its bytes.</param>
/// <param name="TotalWeight">The sum of its weights, or 0.</param>
internal sealed record ShardPin(ulong Checksum, long TotalWeight);

/// <summary>The section that lists a sharded index's shards, in key order.</summary>
internal static class ShardManifest
{
    /// <summary>Each shard is a mapping, and Linux allows a process 65,530 of them by default.</summary>
    public const int MaxShards = 16_384;

    public static ShardEntry[] Read(IndexFile file)
    {
        var layout = new LayoutReader(file[SectionType.ShardManifest]);
        LayoutReader? pins = file.Has(SectionType.ShardPins) ? new(file[SectionType.ShardPins]) : null;
        var entries = new ShardEntry[layout.ReadCount(MaxShards)];
        for (int i = 0; i < entries.Length; i++)
        {
            entries[i] = new ShardEntry(
                Encoding.UTF8.GetString(layout.ReadArray().AsSpan()),
                layout.ReadCount(FileHeader.MaxKeyCount),
                layout.ReadWord() | ((UInt128)layout.ReadWord() << 64),
                layout.ReadArray().AsSpan().ToArray(),
                layout.ReadArray().AsSpan().ToArray())
            {
                Pin = pins is null ? null : new ShardPin(pins.ReadWord(), pins.ReadCount()),
            };
            IndexFormatException.ThrowIf(entries[i].KeyCount == 0);
        }

        IndexFormatException.ThrowIf(entries.Sum(entry => entry.KeyCount) != file.Header.KeyCount);

        // Otherwise a small manifest could have one large shard read into memory thousands of times.
        IndexFormatException.ThrowIf(entries.DistinctBy(entry => entry.KeySetId).Count() != entries.Length);
        return entries;
    }

    /// <summary>Writes the section and completes the file.</summary>
    public static IndexFile Commit(IndexFileWriter file, IReadOnlyList<ShardEntry> entries)
    {
        using var layout = new LayoutWriter();
        layout.WriteCount(entries.Count);
        foreach (ShardEntry entry in entries)
        {
            layout.WriteArray(Encoding.UTF8.GetBytes(entry.Path));
            layout.WriteCount(entry.KeyCount);
            layout.WriteWord((ulong)entry.KeySetId);
            layout.WriteWord((ulong)(entry.KeySetId >> 64));
            layout.WriteArray(entry.FirstKey);
            layout.WriteArray(entry.LastKey);
        }

        file.AddSection(SectionType.ShardManifest, layout.Region);
        if (entries is [{ Pin: not null }, ..])
        {
            foreach (ShardEntry entry in entries)
            {
                file.AppendCount((long)entry.Pin!.Checksum);
                file.AppendCount(entry.Pin.TotalWeight);
            }

            file.EndSection(SectionType.ShardPins, Section.OptionalFlag);
        }

        UInt128[] ids = [.. entries.Select(entry => entry.KeySetId)];
        return file.Commit(entries.Sum(entry => entry.KeyCount), XxHash128.HashToUInt128(MemoryMarshal.AsBytes(ids.AsSpan())));
    }
}
