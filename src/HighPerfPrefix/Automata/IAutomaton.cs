namespace HighPerfPrefix;

/// <summary>What an automaton says of the bytes that it has read.</summary>
public enum AutomatonVerdict
{
    /// <summary>No key that starts with them matches. The search skips those keys.</summary>
    Dead,

    /// <summary>They are no match, but a longer key may be.</summary>
    Open,

    /// <summary>They are a match, and a longer key may be.</summary>
    Match,

    /// <summary>Every key that starts with them matches. The search takes those keys without reading them.</summary>
    MatchAll,
}

/// <summary>
/// A rule of your own for which keys match, as a machine that reads a key one byte at a time. A search reads the bytes that
/// keys share only once, so a state must not change after it is returned. <see cref="KeyPattern.Of"/> makes a pattern of it.
/// </summary>
/// <typeparam name="TState">What the machine remembers of the bytes so far.</typeparam>
/// <remarks>It sees keys as they are stored, after any folding. It must not dispose the index that is being searched.</remarks>
/// <example>
/// <code>
/// using PrefixIndex index = PrefixIndex.Build(["july", "june", "march", "may"]);
/// Console.WriteLine(index.CountMatches(KeyPattern.Of(new OfLength(4)))); // 2
///
/// sealed class OfLength(int length) : IAutomaton&lt;int>
/// {
///     public int Start => 0;
///
///     public int Advance(int state, byte value) => state + 1;
///
///     public AutomatonVerdict Judge(int state) =>
///         state &lt; length ? AutomatonVerdict.Open : state == length ? AutomatonVerdict.Match : AutomatonVerdict.Dead;
/// }
/// </code>
/// </example>
public interface IAutomaton<TState>
{
    /// <summary>The state before the first byte.</summary>
    TState Start { get; }

    /// <summary>The state after one more byte.</summary>
    TState Advance(TState state, byte value);

    /// <summary>What a state means for the keys that lead to it.</summary>
    AutomatonVerdict Judge(TState state);
}
