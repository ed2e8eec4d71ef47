using System.Runtime.InteropServices;

namespace HighPerfPrefix.Engines.Heavy;

[Flags]
internal enum EdgeTraits : byte
{
    None = 0,

    /// <summary>The labels from the root spell the node's whole extent, so a walk that gets there has skipped no byte.</summary>
    Spelled = 1,

    /// <summary>The node's edge does not tell all: it has children in the <see cref="HandleTable"/>, too long an extent, or no keys.</summary>
    Incomplete = 2,
}

/// <summary>One slot of a <see cref="HeavyTrie"/>'s double array: the way into a node, and all that the next step needs.</summary>
/// <param name="Label">The node's byte after its parent's extent.</param>
/// <param name="Traits">What else is true of the node.</param>
/// <param name="ExtentLength">The length of the node's extent.</param>
/// <param name="Children">The child with label b is in slot Children + b. No two nodes share a value, except 0 for no children.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Edge(byte Label, EdgeTraits Traits, ushort ExtentLength, uint Children)
{
    public const int SizeInBytes = 8;

    /// <summary>No node's children start at this slot of any 256, which leaves each slot a label that no step can match.</summary>
    public const int BarredStart = 255;

    public static byte UnreachableLabel(long slot) => (byte)(slot - BarredStart);
}
