using HighPerfPrefix.Hashing;

namespace HighPerfPrefix;

/// <summary>
/// A structure that answers for the keys it was built on without holding them. It cannot tell any other key from
/// those, and gives it an arbitrary answer. Text stands for its UTF-8 form.
/// </summary>
public abstract class KeyedStructure : StoredStructure
{
    // Null in a nested structure, whose owner does the hashing.
    private readonly PrefixHasher? _hasher;

    private protected KeyedStructure(PrefixHasher? hasher) => _hasher = hasher;

    private protected PrefixHasher Hasher => _hasher!;
}
