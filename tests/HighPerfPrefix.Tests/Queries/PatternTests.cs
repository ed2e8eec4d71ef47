using System.Text;
using HighPerfPrefix.Automata.Patterns;
using HighPerfPrefix.Tests.Support;
using HighPerfPrefix.Text;

namespace HighPerfPrefix.Tests.Queries;

public sealed class PatternTests
{
    private static readonly string[] Letters = ["a", "a", "b", "c", "/", "7", " ", "é", "ż", "한"];

    private readonly Random _random = new(1);

    [Fact]
    [Trait("Reaches", "Vectors")]
    public void ARegexMatchesWhatDotNetsDoes()
    {
        using Layouts layouts = RandomLayouts();
        for (int round = 0; round < 150; round++)
        {
            string regex = RandomRegex(depth: 3);
            layouts.AssertMatchesAs(KeyPattern.Regex(regex), regex);
        }
    }

    [Fact]
    [Trait("Reaches", "Vectors")]
    public void AGlobMatchesWhatItsRegexDoes()
    {
        (string Glob, string Regex)[] parts =
        [
            ("a", "a"), ("b", "b"), ("/", "/"), ("é", "é"), ("*c", "[^/]*c"), ("**ż", ".*ż"), ("?", "[^/]"), ("[a-c]", "[a-c]"), ("[!aé]", "[^aé/]"),
            (@"\7", "7"), ("[]a-]", @"[]a\-]"), ("/**/", "/(.*/)?"), ("{a,b?,}", "(a|b[^/]|)"), ("{c,{/,é*7}}", "(c|/|é[^/]*7)"),
            ("[[:digit:] ]", "[7 ]"), ("[![:alpha:]]", "[7 ]"),
        ];
        (string Glob, string Regex)[] ends = [("", ""), ("*", "[^/]*"), ("**", ".*")];
        using Layouts layouts = RandomLayouts();
        for (int round = 0; round < 100; round++)
        {
            (string Glob, string Regex)[] chosen = [.. _random.GetItems(parts, _random.Next(4)), ends[round % 3]];
            layouts.AssertMatchesAs(KeyPattern.Glob(string.Concat(chosen.Select(part => part.Glob))), string.Concat(chosen.Select(part => part.Regex)));
        }
    }

    [Fact]
    [Trait("Reaches", "Vectors")]
    public void AFuzzyPatternFindsEachKeyWithItsDistance()
    {
        byte[][] pieces = [[.. "a"u8], [.. "a"u8], [.. "b"u8], [.. "b"u8], [.. "c"u8], [.. "é"u8], [.. "한"u8], [.. "😀"u8], [0xED], [0x95]];
        byte[] Text() => [.. _random.GetItems(pieces, _random.Next(9)).SelectMany(piece => piece)];

        using var layouts = new Layouts(Enumerable.Range(0, 2000).Select(_ => Text()));
        int[][] keys = [.. layouts.Keys.Select(key => Characters.Decode(key))];
        for (int round = 0; round < 120; round++)
        {
            (byte[] text, int typos) = (round % 3 == 0 ? Text() : layouts.Keys[_random.Next(keys.Length)], round % 4);
            layouts.AssertMatches(KeyPattern.Fuzzy(text, typos),
                rank => Typos.ToPrefixes(Characters.Decode(text), keys[rank])[^1] is int found && found <= typos ? found : null);
        }
    }

    [Fact]
    [Trait("Reaches", "Vectors")]
    public void AByteThatIsNotUtf8IsOneCharacterThatOnlyAWildcardMatches()
    {
        using var layouts = new Layouts([[0xE9], [0xC3], [0xC3, 0xA9], [0xC3, 0x41], [0xE2, 0x82], [0xED, 0xA0, 0x80]]);
        foreach (PrefixIndex index in layouts.All)
        {
            Assert.Equal([3, 2, 1, 1, 2, 1],
                ((string[])[".", "..", "...", @"\xE9", "[^é]", @"\W\w"]).Select(regex => index.CountMatches(KeyPattern.Regex(regex), Indexes.Token)));
        }
    }

    /// <summary>Most bytes after 0xF4 would spell a character past the last.</summary>
    [Fact]
    public void AWalkEndsInTheLastPlaneOfUnicode() => new Worker(() =>
    {
        using var layouts = new Layouts([[.. "\U00100000"u8], [.. "\U0010FFFF"u8], [0xF4, 0x90], [0xF4, 0xBF]]);
        Assert.All(
            [KeyPattern.Fuzzy("\U0010FFFF", 0), KeyPattern.Glob("{\U0010FFFF,a}")], pattern => layouts.AssertMatches(pattern, rank => rank == 1 ? 0 : null));
    }).Finish();

    [Theory]
    [InlineData("STRA[ßx]E", "strasse")]
    [InlineData("Straße|[A-C]+", "abc strasse")]
    [InlineData("E\u0301.", "éa")]
    [InlineData("[^A-Z]A", "éa")]
    [InlineData("[[:upper:]]{2}", "da éa")]
    [InlineData(@"[^\x80-\uFFFF]+", "abc da strasse", 1)]
    [InlineData(".*[À-ÿ].*", "éa")]
    public void APatternIsFoldedAsTheIndexIs(string regex, string expected, int inPlain = 0)
    {
        var options = new BuildOptions { Folding = TextFolding.IgnoreCase | TextFolding.NormalizeNfc };
        using PrefixIndex folding = Indexes.Build(["Straße", "ABC", "Éa", "da"], options), plain = Indexes.Build(["strasse"]);
        var pattern = KeyPattern.Regex(regex);
        Assert.Equal(inPlain, plain.CountMatches(pattern, Indexes.Token));
        Assert.Equal(expected, string.Join(' ', folding.Match(pattern, default, Indexes.Token).ToStrings()));
        Assert.Equal(["strasse"], folding.Match(KeyPattern.Fuzzy("STRAßEN", 1), default, Indexes.Token).ToStrings());
    }

    [Theory]
    [InlineData(@"(a)\1", "back-reference")]
    [InlineData("(?=a)", "lookahead")]
    [InlineData("(?<!a)", "lookbehind")]
    [InlineData("(?<x>a)", "named group")]
    [InlineData("(?i)a", "inline option")]
    [InlineData("a^b", "anchor away from its end at character 2")]
    [InlineData("(a$)b", "anchor")]
    [InlineData("(^a)+", "anchor")]
    [InlineData(@"a\b", "word boundary")]
    [InlineData(@"\p{L}", "Unicode category")]
    [InlineData("a*?", "lazy quantifier")]
    [InlineData("[[:letter:]]", "names no class")]
    [InlineData("[[:alpha]", "names no class")]
    [InlineData("[a-z-[b]]", "class subtraction")]
    [InlineData("[A-[B]]", "class subtraction")]
    [InlineData(@"[\--d]", "range that starts with")]
    [InlineData("*a", "nothing to repeat at character 1")]
    [InlineData("a(b", "( that no ) closes at character 2")]
    [InlineData("a)", ") that closes nothing")]
    [InlineData("[z-a]", "not in order")]
    [InlineData("a{1001}", "above 1000")]
    [InlineData(@"\uD800", "names no character")]
    [InlineData("(((a{999}){999}){999})", "too complex")]
    [InlineData("((((){999}){999}){999})", "too complex")]
    public void WhatARegexCannotHaveIsRefusedByName(string regex, string cause)
    {
        using PrefixIndex index = Indexes.Build(["a"]);
        Assert.Contains(cause, Assert.Throws<ArgumentException>(() => index.Match(KeyPattern.Regex(regex), default, Indexes.Token)).Message);
    }

    [Theory]
    [InlineData("*.{c,h}", "x.c x.h")]
    [InlineData("*.{c}", "x.{c}")]
    [InlineData(@"*.\{c,h}", "x.{c,h}")]
    [InlineData(@"*.{c\,h}", "x.{c,h}")]
    [InlineData("x.{h,{c}}", "x.h x.{c}")]
    [InlineData("x.{{c,h}", "x.{c")]
    [InlineData("x.{1..3}", "x.{1..3}")]
    [InlineData("**/x.c", "a/b/x.c a/x.c x.c")]
    [InlineData("a/**/x.c", "a/b/x.c a/x.c")]
    [InlineData("**/**/x.c", "a/b/x.c a/x.c x.c")]
    [InlineData("{a/,b/}**/x.c", "a/b/x.c a/x.c")]
    [InlineData("{**/x.h,a}", "x.h")]
    [InlineData("a**/x.c", "a/b/x.c a/x.c")]
    [InlineData("***/x.c", "a/b/x.c a/x.c")]
    [InlineData("a[[:punct:]]x.c", "")]
    [Trait("Reaches", "Vectors")]
    public void AGlobReadsBracesAndFoldersAsAShellDoes(string glob, string expected)
    {
        using PrefixIndex index = Indexes.Build(["x.c", "x.h", "x.{c", "x.{c}", "x.{c,h}", "x.{1..3}", "a/x.c", "a/b/x.c", "ax.c0"]);
        Assert.Equal(expected, string.Join(' ', index.Match(KeyPattern.Glob(glob), default, Indexes.Token).ToStrings()));
    }

    [Theory]
    [InlineData("alnum", "7Aaéƒ")]
    [InlineData("alpha", "Aaéƒ")]
    [InlineData("blank", "\t ")]
    [InlineData("cntrl", "\t\n")]
    [InlineData("digit", "7")]
    [InlineData("graph", "$7A_aéƒ")]
    [InlineData("lower", "aéƒ")]
    [InlineData("print", " $7A_aéƒ")]
    [InlineData("punct", "$_")]
    [InlineData("space", "\t\n ")]
    [InlineData("upper", "A")]
    [InlineData("xdigit", "7Aa")]
    public void APosixClassHasTheMembersThatItHasInAShell(string name, string expected)
    {
        using PrefixIndex index = Indexes.Build("\t\n $7A_aéƒ".Select(character => $"{character}"));
        Assert.All([KeyPattern.Glob($"[[:{name}:]]"), KeyPattern.Regex($"[[:{name}:]]")],
            pattern => Assert.Equal(expected, string.Concat(index.Match(pattern, default, Indexes.Token).ToStrings())));
    }

    [Fact]
    [Trait("Reaches", "Vectors")]
    public void AnchorsAtTheEndsAndLargeTablesMatchWhatTheyDoInDotNet()
    {
        using Layouts layouts = RandomLayouts();
        string words = string.Join('|', layouts.Keys.Where(key => key.Length > 5).Take(400).Select(Encoding.UTF8.GetString));
        string[] large = [".*a.{3,16}", "[bé].*a.{0,30}ż", $".*({words}).*"];
        Assert.All(large, regex => Assert.Null(Compile(regex, DfaBuilder.TryBuild)));
        Assert.All([.. large, "^a.*$", "^a|b$|^c$", "(^|.*/)a(/.*|$)", @"\Aa.\z", "^$"], regex => layouts.AssertMatchesAs(KeyPattern.Regex(regex), regex));
    }

    [Fact]
    public void ALargeTableForgetsItsStatesWhenTheyFillTheirRoom()
    {
        LazyDfa automaton = Compile(".*a.{30}", (nfa, groups) => new LazyDfa(nfa, groups, roomBytes: 10_000));
        char[] key = _random.GetItems(['a', 'b'], 5000);
        LazyState start = automaton.Start, state = start;
        for (int length = 1; length <= key.Length; length++)
        {
            automaton.Step(state, key[length - 1], out state);
            Assert.Equal(length > 30 && key[length - 31] == 'a', automaton.IsMatch(state));
        }

        Assert.All(start.Successors, Assert.Null);
        Assert.NotSame(start, automaton.Start);
    }

    [Theory]
    [InlineData(".*zebra.*", "abez")]
    [InlineData("(ab|cb)+é[xy]z?", "b")]
    [InlineData("a|b", "\0")]
    [Trait("Reaches", "Vectors")]
    public void ABlockIsSearchedOnlyIfItHasTheBytesThatEveryMatchNeeds(string regex, string expected)
    {
        Dfa automaton = Compile(regex, DfaBuilder.TryBuild).Value;
        Assert.Equal(KeySets.Utf8(expected), BitConverter.GetBytes(automaton.EndingOf(automaton.Start).NeededBytes).Distinct().Order());
    }

    [Fact]
    [Trait("Reaches", "Vectors")]
    public void ACountReadsNoSubtreeThatMatchesThroughoutAndAllocatesNothing()
    {
        var keys = new SortedKeys(Enumerable.Range(0, 20_000).Select(number => KeySets.Utf8($"{number % 4}/{number}")));
        var store = new CountingKeyStore(keys);
        using var index = PrefixIndex.Open(Indexes.BuildBytes(keys, Indexes.WithoutLabels), store);
        using PrefixIndex grammar = Indexes.Build(keys, new() { Engine = IndexEngine.Grammar });
        KeyPattern folders = KeyPattern.Glob("[12]/**"), sevens = KeyPattern.Glob("**7");
        Assert.Equal(10_000, index.CountMatches(folders, Indexes.Token));
        Assert.InRange(store.Reads, 1, 4);
        CancellationToken token = Indexes.Token;
        Assert.Equal(0, Allocations.Of(() => grammar.CountMatches(sevens, token)));
    }

    [Fact]
    public void AnAutomatonOfYourOwnIsSteppedAndCanBeCancelled()
    {
        using var layouts = new Layouts(KeySets.Numbers(30_000));
        layouts.AssertMatches(KeyPattern.Of(new Multiples(7, null)), rank => int.Parse(layouts.Keys[rank], null) % 7 == 0 ? 0 : null);
        foreach (PrefixIndex index in layouts.All)
        {
            using var cancellation = new CancellationTokenSource();
            Assert.Throws<OperationCanceledException>(() => index.CountMatches(KeyPattern.Of(new Multiples(7, cancellation)), cancellation.Token));
        }
    }

    [Theory]
    [InlineData(AutomatonVerdict.MatchAll, 0)]
    [InlineData(AutomatonVerdict.Dead, null)]
    public void AVerdictOnTheStartSettlesEveryKey(AutomatonVerdict verdict, int? typos)
    {
        using var layouts = new Layouts([[], [0xFF], .. KeySets.Numbers(100)]);
        var automaton = new Counting(verdict, null);
        layouts.AssertMatches(KeyPattern.Of(automaton), _ => typos);
        Assert.Equal(0, automaton.Steps);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void ASearchOverLongKeysStopsWithinAFewOfThem(int keysPerStem)
    {
        const int Length = 300_000;
        using var layouts = new Layouts(
            Enumerable.Range(0, 20).Select(byte[] (number) => [(byte)(number / keysPerStem), .. new byte[Length], (byte)number]));
        foreach (PrefixIndex index in layouts.All)
        {
            using var cancellation = new CancellationTokenSource();
            var automaton = new Counting(AutomatonVerdict.Open, cancellation);
            Assert.Throws<OperationCanceledException>(() => index.CountMatches(KeyPattern.Of(automaton), cancellation.Token));

            // A base and its changes are two walks.
            Assert.InRange(automaton.Steps, 1, (index.Changes.LoggedCount > 0 ? 2 : 1) * 3 * Length);
        }
    }

    [Theory]
    [InlineData("a deep chain", "(aa)*")]
    [InlineData("megabyte keys", ".*1")]
    public void VeryLongKeysAreWalkedWithoutRecursion(string shape, string regex)
    {
        SortedKeys keys = KeySets.Named(shape).Keys;
        int expected = keys.Count(key => regex == ".*1" ? key[^1] == '1' : key.Length % 2 == 0);
        using PrefixIndex blocked = Indexes.Build(keys.Take(6000)), grammar = Indexes.Build(keys, new() { Engine = IndexEngine.Grammar });
        using PrefixIndex automaton = Indexes.Build(keys.Take(6000), Layouts.Automaton);
        Assert.Equal(expected, grammar.CountMatches(KeyPattern.Regex(regex), Indexes.Token));
        Assert.Equal(Math.Min(expected, 3000), automaton.CountMatches(KeyPattern.Regex(regex), Indexes.Token));
        Assert.Equal(Math.Min(expected, 3000), blocked.CountMatches(KeyPattern.Regex(regex), Indexes.Token));
    }

    private static T Compile<T>(string regex, Func<Nfa, CharacterGroups, T> build)
    {
        var nfa = new Nfa(new RegexParser(regex).Parse(), folder: null, new Effort());
        return build(nfa, new CharacterGroups(nfa, new Effort()));
    }

    private Layouts RandomLayouts() => new(Enumerable.Range(0, 2500).Select(_ => KeySets.Utf8(string.Concat(_random.GetItems(Letters, _random.Next(7))))));

    private string RandomRegex(int depth) => _random.Next(depth == 0 ? 2 : 7) switch
    {
        0 => _random.GetItems(Letters, 1)[0],
        1 => _random.GetItems([".", ".*", "[a-c]", "[^aé]", "[é-한]", @"\d", @"\w", @"\S", @"[\s\d/]", @"\u017C", "x{"], 1)[0],
        2 => $"({RandomRegex(depth - 1)}|{RandomRegex(depth - 1)})",
        3 => $"(?:{RandomRegex(depth - 1)}){_random.GetItems(["*", "+", "?", "{2}", "{1,}", "{0,2}"], 1)[0]}",
        _ => RandomRegex(depth - 1) + RandomRegex(depth - 1),
    };

    /// <summary>Counts its steps, and has a verdict on the start alone.</summary>
    private sealed class Counting(AutomatonVerdict onStart, CancellationTokenSource cancellation) : IAutomaton<bool>
    {
        public int Steps { get; private set; }

        public bool Start => true;

        public bool Advance(bool state, byte value)
        {
            Steps++;
            cancellation?.Cancel();
            return false;
        }

        public AutomatonVerdict Judge(bool state) => state ? onStart : AutomatonVerdict.Open;
    }

    /// <summary>Decimal numbers that a divisor divides. Its states are objects, and -1 stands for no digit yet.</summary>
    private sealed class Multiples(int divisor, CancellationTokenSource cancellation) : IAutomaton<object>
    {
        public object Start => -1;

        public object Advance(object state, byte value)
        {
            cancellation?.Cancel();
            return ((10 * Math.Max((int)state, 0)) + value - '0') % divisor;
        }

        public AutomatonVerdict Judge(object state) => state is 0 ? AutomatonVerdict.Match : AutomatonVerdict.Open;
    }
}
