using HighPerfPrefix.Bits;
using HighPerfPrefix.Functions.Monotone;

namespace HighPerfPrefix.Engines.Paper;

/// <summary>
/// The lengths in a node's skip interval that a fat binary search can probe, for <c>foreach</c>. Each is the 2-fattest
/// so far: first those of the pseudohandles, and last that of the handle.
/// </summary>
internal struct ProbedLengths(TrieNode node)
{
    private int _next = Math.Max(node.NameLength, 1);

    public (int Length, bool IsHandle) Current { get; private set; }

    public readonly ProbedLengths GetEnumerator() => this;

    public bool MoveNext()
    {
        if (_next > node.ExtentLength)
        {
            return false;
        }

        int length = _next;
        _next = FatNumbers.NextFatter(length);
        Current = (length, _next > node.ExtentLength);
        return true;
    }
}
