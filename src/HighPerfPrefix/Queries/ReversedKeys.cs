using HighPerfPrefix.Engines;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Queries;

/// <summary>The keys of one file with their bytes reversed, as a second trie. It keeps no ranks of the first: one look-up there finds a key's.</summary>
internal sealed record ReversedKeys(Engine Engine, KeyStore Keys)
{
    /// <summary>Spells a key the right way round, in place of whatever the buffer held.</summary>
    public ReadOnlySpan<byte> Restore(long rank, ref Scratch<byte> key)
    {
        key.Length = 0;
        ReadOnlySpan<byte> reversed = Keys.Read(rank, key.Free);
        key.Append(reversed);
        key.Written.Reverse();
        return key.Written;
    }
}
