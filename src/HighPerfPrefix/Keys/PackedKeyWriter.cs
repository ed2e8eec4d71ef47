using System.Runtime.InteropServices;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Keys;

/// <summary>
/// Streams sorted keys into the two sections of a <see cref="PackedKeyStore"/>, at the start of a new file, which it owns. The caller's
/// thread only compares and copies each key. A second one hashes, measures and writes the batch before.
/// </summary>
internal sealed class PackedKeyWriter(IndexFileWriter file, BuildContext context) : IDisposable
{
    private const int BatchBytes = 1 << 20;

    private readonly KeyOffsetWriter _offsets = new(context.ScratchFolder);
    private readonly Spool<uint> _branches = new(context.ScratchFolder);
    private readonly KeySetHasher _hasher = new();
    private readonly TrieMeter _meter = new();
    private Batch _filling = new();
    private Batch _draining = new();
    private Task _drained = Task.CompletedTask;
    private int _lastLength = -1;
    private MemoryOwner? _view;

    /// <summary>The file, for the sections that follow the keys.</summary>
    public IndexFileWriter File { get; } = file;

    /// <summary>The keys' identity, once they are finished.</summary>
    public UInt128 KeySetId => _hasher.GetId();

    /// <summary>The length of the longest key, once they are finished.</summary>
    public int LongestKey { get; private set; }

    /// <summary>The key added last. It is still in the batch, since a flush comes before an addition.</summary>
    public ReadOnlySpan<byte> LastKey => _filling.Bytes.AsSpan(_filling.Bytes.Count - _lastLength, _lastLength);

    /// <summary>Adds a key, or drops it if it repeats the last one. Returns false if it is smaller.</summary>
    public bool TryAdd(ReadOnlySpan<byte> key)
    {
        uint branch = 0;
        if (_lastLength >= 0)
        {
            ReadOnlySpan<byte> last = LastKey;
            int shared = key.CommonPrefixLength(last);
            if (shared == key.Length || (shared < last.Length && key[shared] < last[shared]))
            {
                return shared == last.Length;
            }

            branch = (uint)BranchCode.Between(last, key, shared);
        }

        if (_filling.Bytes.Count >= BatchBytes)
        {
            Flush();
        }

        _filling.Bytes.AddRange(key);
        _filling.Lengths.Add(key.Length);
        _filling.Branches.Add(branch);
        _lastLength = key.Length;
        return true;
    }

    /// <summary>Ends the keys and returns them, readable until the next write to <see cref="File"/>.</summary>
    public PackedKeyStore Finish()
    {
        _drained.GetAwaiter().GetResult();
        Drain(_filling);
        _filling.Dispose();
        _draining.Dispose();
        Section bytes = File.EndSection(SectionType.KeyBytes);
        Section offsets = _offsets.WriteTo(File);
        _offsets.Dispose();
        _branches.Finish();
        _view = File.View();
        return new PackedKeyStore(_branches.Count, _view.Region.Slice(bytes.Offset, bytes.Length), _view.Region.Slice(offsets.Offset, offsets.Length), _branches.Region);
    }

    /// <summary>Adds the finished keys' <see cref="TrieMeasures"/> to a file, this one or another.</summary>
    public void WriteMeasures(IndexFileWriter target)
    {
        target.Append(MemoryMarshal.AsBytes([_meter.Finish()]));
        target.EndSection(SectionType.TrieMeasures, Section.OptionalFlag);
    }

    public void Dispose()
    {
        // The other thread must be done with what is freed here. Its failure no longer matters.
        _drained.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        _view?.Dispose();
        _meter.Dispose();
        _filling.Dispose();
        _draining.Dispose();
        _offsets.Dispose();
        _branches.Dispose();
        File.Dispose();
    }

    private void Flush()
    {
        if (context.MaxThreads == 1)
        {
            Drain(_filling);
            return;
        }

        _drained.GetAwaiter().GetResult();
        (_filling, _draining) = (_draining, _filling);
        _drained = Task.Run(() => Drain(_draining));
    }

    private void Drain(Batch batch)
    {
        ReadOnlySpan<int> lengths = batch.Lengths.AsSpan();
        ReadOnlySpan<uint> branches = batch.Branches.AsSpan();
        int longest = LongestKey;
        for (int i = 0; i < lengths.Length; i++)
        {
            _meter.AddKey(lengths[i], branches[i]);
            longest = Math.Max(longest, lengths[i]);
        }

        LongestKey = longest;
        _hasher.Append(batch.Bytes.AsSpan(), lengths);
        File.Append(batch.Bytes.AsSpan());
        _offsets.Add(lengths);
        _branches.AddRange(branches);
        batch.Clear();
    }

    private sealed class Batch : IDisposable
    {
        public NativeList<byte> Bytes { get; } = new();

        public NativeList<int> Lengths { get; } = new();

        /// <summary>Each key's <see cref="BranchCode"/> against the one before, or 0 for the very first.</summary>
        public NativeList<uint> Branches { get; } = new();

        public void Clear()
        {
            Bytes.Truncate(0);
            Lengths.Truncate(0);
            Branches.Truncate(0);
        }

        public void Dispose()
        {
            Bytes.Dispose();
            Lengths.Dispose();
            Branches.Dispose();
        }
    }
}
