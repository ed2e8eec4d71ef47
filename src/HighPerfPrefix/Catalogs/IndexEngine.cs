namespace HighPerfPrefix;

/// <summary>How an index turns a prefix into a rank range.</summary>
public enum IndexEngine
{
    /// <summary>The fastest: a walk down the top of the trie and one vector search at the bottom.</summary>
    Blocked,

    /// <summary>The paper's smallest: a hollow z-fast prefix trie and a range locator. Its size is bounded on any set, chains included.</summary>
    ZFast,

    /// <summary>The paper's fastest: a fixed number of probes after one pass over the prefix, whatever its length.</summary>
    ConstantTime,

    /// <summary>The smallest with the keys included: a compressed trie that is the keys, so it answers exactly with no key read.</summary>
    Grammar,
}
