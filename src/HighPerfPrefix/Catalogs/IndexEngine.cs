namespace HighPerfPrefix;

/// <summary>How an index turns a prefix into a rank range.</summary>
public enum IndexEngine
{
    /// <summary>The default, and the fastest for long keys: a walk down the top of the trie and one vector search at the bottom.</summary>
    Blocked,

    /// <summary>The paper's smallest: a hollow z-fast prefix trie and a range locator. Its size is bounded on any set, chains included.</summary>
    ZFast,

    /// <summary>The paper's fastest: a fixed number of probes after one pass over the prefix, whatever its length.</summary>
    ConstantTime,

    /// <summary>The smallest with the keys included: a compressed trie that is the keys, so it answers exactly with no key read.</summary>
    Grammar,

    /// <summary>The fastest for words and short names: the smallest automaton that accepts the keys. It holds them, and is built in memory.</summary>
    Automaton,

    /// <summary>
    /// The fastest for the keys at hand: <see cref="Automaton"/> if they are short and share enough, and else <see cref="Blocked"/>, or
    /// <see cref="Grammar"/> with <see cref="BuildOptions.BothEnds"/>. <see cref="IndexInfo.Engine"/> tells which it was.
    /// </summary>
    Auto,

    /// <summary>
    /// The smallest file, and the one for a set that is larger than memory or lies behind a URL: compressed pages that hold the keys,
    /// weights and values. A count reads at most one page, and every byte is checked before it is used.
    /// </summary>
    Paged,
}
