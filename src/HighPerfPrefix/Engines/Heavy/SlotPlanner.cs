using System.Numerics;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Heavy;

/// <summary>
/// Fits each node's children into the double array, at the first start near its end where all their slots are free.
/// Most nodes have few heavy children, so on text the array ends up 95 to 99% full.
/// </summary>
internal sealed class SlotPlanner : IDisposable
{
    /// <summary>With fewer slots than this in use, one more node's children still get 32-bit ones.</summary>
    public const long MaxSlots = uint.MaxValue - (2 * Labels);

    // Holes further back are given up, which bounds the search and keeps a subtree's slots close together.
    private const int LookBackSlots = 512;
    private const int StartsPerTry = 56;
    private const int Labels = 256;

    // One bit for each slot: whether a node is there, and whether a node's children start there.
    private readonly NativeList<byte> _taken = new();
    private readonly NativeList<byte> _starts = new();

    public SlotPlanner()
    {
        MakeRoom();
        PackedBits.Write(_starts, bitOffset: 0, 1);
    }

    /// <summary>One past the last slot in use. The root has the first.</summary>
    public long SlotCount { get; private set; } = 1;

    /// <summary>Takes the slots for some ascending labels, at least one, and returns where they start.</summary>
    public uint Place(ReadOnlySpan<byte> labels)
    {
        long start = FindStart(labels);
        PackedBits.Write(_starts, start, 1);
        foreach (byte label in labels)
        {
            PackedBits.Write(_taken, start + label, 1);
        }

        SlotCount = Math.Max(SlotCount, checked((uint)(start + labels[^1] + 1)));
        MakeRoom();
        return (uint)start;
    }

    public void Dispose()
    {
        _taken.Dispose();
        _starts.Dispose();
    }

    private long FindStart(ReadOnlySpan<byte> labels)
    {
        for (long first = Math.Max(SlotCount - LookBackSlots - labels[0], 0); ; first += StartsPerTry)
        {
            ulong unfit = PackedBits.Read(_starts.Region, first, StartsPerTry);
            foreach (byte label in labels)
            {
                unfit |= PackedBits.Read(_taken.Region, first + label, StartsPerTry);
            }

            if (BitOperations.TrailingZeroCount(~unfit) is int fit and < StartsPerTry)
            {
                return first + fit;
            }
        }
    }

    // Any start past the end fits, so a search stops within one try of it.
    private void MakeRoom()
    {
        for (long covered = _starts.Count * 8; covered < SlotCount + (2 * Labels); covered += Labels)
        {
            _taken.Resize((covered + Labels) / 8);
            _starts.Resize((covered + Labels) / 8);
            _starts[(covered + Edge.BarredStart) / 8] = 1 << (Edge.BarredStart % 8);
        }
    }
}
