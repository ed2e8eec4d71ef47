using System.Runtime.InteropServices;

namespace HighPerfPrefix.Automata.Patterns;

/// <summary>Compares sets of states of an <see cref="Nfa"/>, each in ascending order.</summary>
internal sealed class SubsetComparer : IEqualityComparer<int[]>
{
    public static SubsetComparer Instance { get; } = new();

    public bool Equals(int[]? left, int[]? right) => left.AsSpan().SequenceEqual(right);

    public int GetHashCode(int[] subset)
    {
        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes(subset.AsSpan()));
        return hash.ToHashCode();
    }
}
