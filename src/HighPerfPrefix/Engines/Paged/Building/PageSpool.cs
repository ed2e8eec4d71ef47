using System.Collections.Concurrent;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Paged.Building;

/// <summary>
/// Packs pages on all cores, and holds them back until the last is known: the root goes before them in the file, and each one's
/// checksum depends on them all.
/// </summary>
internal sealed class PageSpool(BuildContext context) : IDisposable
{
    private const int BytesPerRound = 8 << 20;
    private const int PagesPerRound = 1 << 12;
    private const int BytesPerWrite = 1 << 20;
    private const int Shares = 64;

    private readonly Spool<byte> _pages = new(context.ScratchFolder);
    private readonly NativeList<long> _offsets = new(1);
    private readonly XxHash3 _version = new();
    private readonly ConcurrentBag<PageWriter> _writers = [];
    private readonly List<(Level Level, long Start, long End)> _waiting = [];

    // What each share of a round packs to. Arrays would pile up in the managed heap, to several times a round.
    private readonly NativeList<byte>[] _packed = [.. Enumerable.Range(0, Shares).Select(_ => new NativeList<byte>())];
    private long _waitingBytes;

    /// <summary>The pages so far, which is the number of the next.</summary>
    public long Count => _offsets.Count - 1 + _waiting.Count;

    /// <summary>A hash of every page, once all are flushed.</summary>
    public ulong Version => _version.GetCurrentHashAsUInt64();

    /// <summary>Where a page that was flushed starts. The number may be that of the next.</summary>
    public long OffsetOf(long number) => _offsets[number];

    public void Add(Level level, long start, long end, long bytes)
    {
        _waiting.Add((level, start, end));
        if ((_waitingBytes += bytes) >= BytesPerRound || _waiting.Count == PagesPerRound)
        {
            Flush();
        }
    }

    public void Flush()
    {
        var lengths = new int[_waiting.Count];
        int perShare = Math.Max((_waiting.Count + Shares - 1) / Shares, 1);
        context.ForRanges(_waiting.Count, perShare, (first, end) =>
        {
            for (int i = (int)first; i < end; i++)
            {
                lengths[i] = Pack(_waiting[i].Level, _waiting[i].Start, _waiting[i].End, _packed[first / perShare]);
            }
        });
        foreach (NativeList<byte> share in _packed)
        {
            foreach (Region chunk in share.Region.Chunks())
            {
                _version.Append(chunk.AsSpan());
                _pages.AddRange(chunk.AsSpan());
            }

            share.Dispose();
        }

        Array.ForEach(lengths, length => _offsets.Add(_offsets[_offsets.Count - 1] + length + PageFormat.ChecksumBytes));
        _waiting.Clear();
        _waitingBytes = 0;
    }

    /// <summary>A whole level as one page, which is not kept.</summary>
    public byte[] PackRoot(Level level)
    {
        using var root = new NativeList<byte>();
        Pack(level, 0, level.Count, root);
        return root.AsSpan().ToArray();
    }

    /// <summary>Appends every page with its checksum.</summary>
    public void WriteTo(IndexFileWriter file)
    {
        _pages.Finish();
        using var pending = new NativeList<byte>();
        for (long number = 0; number < Count; number++)
        {
            long offset = OffsetOf(number);
            ReadOnlySpan<byte> page =
                _pages.Region.Bytes(offset - (number * PageFormat.ChecksumBytes), OffsetOf(number + 1) - offset - PageFormat.ChecksumBytes);
            pending.AddRange(page);
            pending.AddRange(MemoryMarshal.AsBytes([PageFormat.ChecksumOf(page, offset, Version)]));
            if (pending.Count >= BytesPerWrite || number + 1 == Count)
            {
                Checkpoint.Pass(context.CancellationToken);
                file.Append(pending.Region);
                pending.Truncate(0);
            }
        }
    }

    public void Dispose()
    {
        _pages.Dispose();
        _offsets.Dispose();
        Array.ForEach(_packed, share => share.Dispose());
        while (_writers.TryTake(out PageWriter? writer))
        {
            writer.Dispose();
        }
    }

    /// <summary>Appends a page to a list, and returns its length.</summary>
    private int Pack(Level level, long start, long end, NativeList<byte> packed)
    {
        PageWriter writer = _writers.TryTake(out PageWriter? spare) ? spare : new PageWriter();
        try
        {
            ReadOnlySpan<byte> page = level.WritePage(start, end, writer);
            packed.AddRange(page);
            return page.Length;
        }
        finally
        {
            _writers.Add(writer);
        }
    }
}
