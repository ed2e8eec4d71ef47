using HighPerfPrefix.Automata;
using HighPerfPrefix.Automata.Patterns;
using HighPerfPrefix.Queries;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

/// <summary>
/// A rule for which keys to list or count: a glob, a regular expression, a text with typos, or an automaton of your own.
/// It matches a key as a whole. The search walks the keys' trie, so it reads no branch that the pattern has ruled out.
/// </summary>
/// <remarks>
/// A pattern is folded as the index is, and reads Unicode characters. A byte that is not UTF-8 counts as one character, which
/// only a wildcard or a negated class matches. A pattern can be used again, with any index and from many threads.
/// </remarks>
/// <example>
/// <code>
/// using PrefixIndex index = PrefixIndex.Build(["march", "may", "june", "july"]);
/// Console.WriteLine(index.CountMatches(KeyPattern.Glob("*y")));               // 2
/// Console.WriteLine(index.Match(KeyPattern.Regex("ju(ne|ly)")).ToStrings()[0]); // july
/// Console.WriteLine(index.Match(KeyPattern.Fuzzy("mrach", 1)).ToStrings()[0]);  // march
/// </code>
/// </example>
public sealed class KeyPattern
{
    /// <summary>The most typos that <see cref="Fuzzy(ReadOnlySpan{char}, int)"/> allows.</summary>
    public const int MaxTypos = TypoAutomaton.MaxTypos;

    private readonly Func<KeyFolder?, Matcher> _compile;
    private Compiled? _latest;

    private KeyPattern(Func<KeyFolder?, Matcher> compile) => _compile = compile;

    /// <summary>
    /// A glob. <c>*</c> is any characters but a slash, <c>?</c> one such character, and <c>**</c> any characters.
    /// <c>**/</c> as a whole part of a path is any folders, or none. <c>[a-z]</c> is a class, <c>[!a-z]</c> any other character
    /// but a slash, and <c>{c,h}</c> a choice. A backslash makes the next character plain.
    /// </summary>
    /// <exception cref="ArgumentException">The glob is malformed. One that is too complex is refused when it is first used.</exception>
    public static KeyPattern Glob(string glob) => Of(new GlobParser(glob ?? throw new ArgumentNullException(nameof(glob))).Parse());

    /// <summary>
    /// A regular expression of literals, <c>.</c>, classes, groups, <c>|</c>, <c>* + ? {m,n}</c> and the usual escapes, as .NET
    /// reads them, and of classes such as <c>[[:digit:]]</c>. The dot matches a line feed too. <c>^</c> and <c>$</c> may stand at the ends.
    /// </summary>
    /// <exception cref="ArgumentException">It is malformed, or uses anything else. One that is too complex is refused when it is first used.</exception>
    public static KeyPattern Regex(string regex) => Of(new RegexParser(regex ?? throw new ArgumentNullException(nameof(regex))).Parse());

    /// <summary>The keys within some typos of a text. A typo inserts, deletes or replaces a character, or swaps two neighbours.</summary>
    /// <param name="text">Any string.</param>
    /// <param name="typos">From 0 to <see cref="MaxTypos"/>.</param>
    public static KeyPattern Fuzzy(ReadOnlySpan<char> text, int typos) => Fuzzy(Utf8Text.ToArray(text), typos);

    /// <inheritdoc cref="Fuzzy(ReadOnlySpan{char}, int)"/>
    public static KeyPattern Fuzzy(ReadOnlySpan<byte> text, int typos)
    {
        RequireTypos(typos);
        byte[] copy = text.ToArray();
        return new(folder => new TypoMatcher(Characters.Decode(KeyFolder.Copy(folder, copy)), typos));
    }

    /// <summary>The keys that an automaton of your own matches.</summary>
    public static KeyPattern Of<TState>(IAutomaton<TState> automaton)
    {
        ArgumentNullException.ThrowIfNull(automaton);

        // A walk judges only the states that a byte leads to.
        return new(_ => automaton.Judge(automaton.Start) switch
        {
            AutomatonVerdict.MatchAll => Glob("**").For(folder: null),
            AutomatonVerdict.Dead => Of(Syntax.AnyOf(CharacterSet.Empty)).For(folder: null),
            _ => Matcher.OfBytes<CallerAutomaton<TState>, TState>(new(automaton)),
        });
    }

    internal static void RequireTypos(int typos)
    {
        if (typos is < 0 or > MaxTypos)
        {
            throw new ArgumentOutOfRangeException(nameof(typos), $"A search cannot allow {typos} typos; ask for 0 to {MaxTypos}.");
        }
    }

    /// <summary>The pattern as an index with this folding needs it. The latest one is kept, so a second search costs no set-up.</summary>
    internal Matcher For(KeyFolder? folder) =>
        (_latest is Compiled latest && latest.Folder == folder ? latest : _latest = new Compiled(folder, _compile(folder))).Matcher;

    private static KeyPattern Of(Syntax syntax) => new(folder =>
    {
        var effort = new Effort();
        var nfa = new Nfa(syntax, folder, effort);
        var groups = new CharacterGroups(nfa, effort);
        var end = new Lazy<byte[]>(() => LiteralEnd.ReversedOf(nfa));
        return DfaBuilder.TryBuild(nfa, groups) is Dfa table
            ? new EndingMatcher<Utf8Automaton<Dfa, int>, Utf8State<int>>(new(table), end)
            : new EndingMatcher<Utf8Automaton<LazyDfa, LazyState>, Utf8State<LazyState>>(new(new LazyDfa(nfa, groups)), end);
    });

    private sealed record Compiled(KeyFolder? Folder, Matcher Matcher);
}
