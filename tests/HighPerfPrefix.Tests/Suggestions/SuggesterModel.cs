using System.Text;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Suggestions;

/// <summary>Ranks every entry by every rule, with no index. It folds only case, <c>á</c>, hyphens, dots and apostrophes.</summary>
internal sealed class SuggesterModel
{
    private const int TooMany = SuggestOptions.MaxTypos + 1;

    private readonly (SuggesterEntry Entry, Name[] Names, int[][] Keywords)[] _entries;
    private readonly bool _laterWords;
    private readonly bool _anyOrder;
    private readonly bool _exactFirst;

    public SuggesterModel(SuggesterEntry[] entries, SuggesterOptions options)
    {
        _entries =
        [
            .. from entry in options.SumDuplicates ? entries.GroupBy(entry => entry.Text).Select(Sum) : entries
               orderby -entry.Weight, Convert.ToHexString(KeySets.Utf8(entry.Text))
               let names = entry.Aliases.Where(alias => alias != "" && alias != entry.Text).Prepend(entry.Text).Select(text => new Name(text)).ToArray()
               select (entry, names, entry.Keywords.Distinct().SelectMany(text => new Name(text).Words).ToArray()),
        ];
        _laterWords = options.LaterWords;
        _anyOrder = options.AnyOrder || entries.Any(entry => entry.Keywords.Any(text => text != ""));
        _exactFirst = options.ExactFirst || _anyOrder || _entries.Any(entry => entry.Names.Length > 1);
    }

    /// <summary>The ways to match, best first.</summary>
    public enum Way
    {
        WholeText,
        WholeAlias,
        Start,
        AliasStart,
        LaterWord,
        AnyOrder,
        WithKeywords,
    }

    public static int[] Fold(string text) => ValuesOf(LettersOf(text));

    public static bool Passes(SuggesterEntry entry, IReadOnlyList<SuggestFilter> filters) =>
        !filters.Any(filter => filter.Excludes && entry.Filters.Contains((filter.Field, filter.Value)))
        && filters.Where(filter => !filter.Excludes).GroupBy(filter => filter.Field)
            .All(alternatives => alternatives.Any(filter => entry.Filters.Contains((filter.Field, filter.Value))));

    /// <summary>The part to highlight of a match as one text: the first that is close enough, and there the longest.</summary>
    public static Range[] PartOf(Match match, string query)
    {
        var name = new Name(match.Alias ?? match.Entry.Text);
        foreach (Letter[] rest in match.Way == Way.LaterWord ? name.LaterWords : name.Spellings)
        {
            int[] typos = Typos.ToPrefixes(Fold(query), ValuesOf(rest));
            int[] ends = [.. Enumerable.Range(1, rest.Length).Where(end => typos[end] <= match.Typos)];
            if (ends is [int shortest, ..])
            {
                int end = ends.LastOrDefault(end => rest[end - 1].Value != ' ', shortest);
                return [rest[0].Start..rest[..end].Last(letter => letter.Start < name.Text.Length).End];
            }
        }

        return [];
    }

    /// <summary>Every entry that matches, in order.</summary>
    public Match[] Rank(string query, int? typos)
    {
        int Allowed(int[] text) => typos ?? Math.Min(text.Length / 4, SuggestOptions.MaxTypos);

        int[] text = Fold(query), whole = Fold($"{query} ");
        int[][] typed = [.. string.Concat(text.Select(char.ConvertFromUtf32)).Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(Fold)];

        // Tries every way to give each typed word, from one on, a word that is not taken.
        int InAnyOrder(int[][] words, int next = 0, long taken = 0)
        {
            int least = next == typed.Length && next > 0 ? 0 : TooMany;
            for (int word = 0; _anyOrder && next < typed.Length && word < words.Length; word++)
            {
                if ((taken & (1L << word)) == 0 && ToStart(typed[next], words[word]) is int cost && cost <= Allowed(typed[next]))
                {
                    least = Math.Min(least, cost + InAnyOrder(words, next + 1, taken | (1L << word)));
                }
            }

            return least;
        }

        IEnumerable<(int Typos, Way Way, int Name)> WaysOf(Name name, int number, int[][] keywords) =>
        [
            .. from spelling in name.Spellings
               where _exactFirst && !string.IsNullOrWhiteSpace(query) && Math.Abs(spelling.Length - whole.Length) < TooMany
               select (Typos.ToPrefixes(whole, ValuesOf(spelling))[^1], number == 0 ? Way.WholeText : Way.WholeAlias, number),
            .. name.Spellings.Select(spelling => (ToStart(text, ValuesOf(spelling)), number == 0 ? Way.Start : Way.AliasStart, number)),
            .. name.LaterWords.Where(_ => _laterWords).Select(rest => (ToStart(text, ValuesOf(rest)), Way.LaterWord, number)),
            (InAnyOrder(name.Words), Way.AnyOrder, number),
            (keywords is [] ? TooMany : InAnyOrder([.. name.Words, .. keywords]), Way.WithKeywords, number),
        ];

        return
        [
            .. from each in _entries
               let best = each.Names.SelectMany((name, number) => WaysOf(name, number, each.Keywords)).Min()
               where best.Typos <= Allowed(text)
               orderby best.Typos, best.Way
               select new Match(each.Entry, best.Typos, best.Way, best.Name == 0 ? null : each.Names[best.Name].Text),
        ];
    }

    private static SuggesterEntry Sum(IEnumerable<SuggesterEntry> same) => same.First() with
    {
        Weight = same.Sum(entry => entry.Weight),
        Aliases = [.. same.SelectMany(entry => entry.Aliases)],
        Keywords = [.. same.SelectMany(entry => entry.Keywords)],
        Filters = [.. same.SelectMany(entry => entry.Filters)],
    };

    private static int ToStart(int[] text, int[] key) =>
        key.Length <= text.Length - TooMany ? TooMany : Typos.ToPrefixes(text, key[..Math.Min(key.Length, text.Length + TooMany)]).Min();

    private static int[] ValuesOf(Letter[] letters) => Array.ConvertAll(letters, letter => letter.Value);

    private static Letter[] LettersOf(string text)
    {
        (List<Letter> letters, int end) = ([], 0);
        foreach (Rune rune in text.EnumerateRunes())
        {
            int value = Rune.ToLowerInvariant(rune).Value switch { 'á' => 'a', '-' or '.' => ' ', int other => other };
            end += rune.Utf16SequenceLength;
            if (value != '\'' && (value != ' ' || letters is [.., { Value: not ' ' }]))
            {
                letters.Add(new Letter(value, end - rune.Utf16SequenceLength, end));
            }
        }

        return [.. letters];
    }

    public sealed record Match(SuggesterEntry Entry, int Typos, Way Way, string Alias);

    private readonly record struct Letter(int Value, int Start, int End);

    private sealed class Name
    {
        public Name(string text)
        {
            Letter[] plain = LettersOf($"{text} ");
            bool IsInitial(int place) => place < plain.Length && (place == 0 || plain[place - 1].Value == ' ') && plain[place + 1].Value == ' ';
            bool StartsWord(Letter[] letters, int place) => place == 0 || letters[place - 1].Value == ' '
                || ($"{text} "[letters[place].Start - 1] == '\'' && WordOf(letters[place..]).Length > 1);
            IEnumerable<Letter[]> FromEachWord(Letter[] letters) =>
                Enumerable.Range(0, letters.Length).Where(place => StartsWord(letters, place)).Select(place => letters[place..]);

            Letter[] joined = [.. plain.Where((letter, place) => !($"{text} "[letter.Start] == '.' && IsInitial(place - 1) && IsInitial(place + 1)))];
            (Text, Spellings) = (text, joined.Length < plain.Length ? [plain, joined] : [plain]);
            LaterWords = [.. Spellings.SelectMany(spelling => FromEachWord(spelling).Skip(1))];
            Words =
            [
                .. FromEachWord(plain).Select(WordOf)
                    .Concat(FromEachWord(joined).Select(WordOf).Where(word => text[word[0].Start..word[^1].End].Contains('.'))).Select(ValuesOf),
            ];
        }

        public string Text { get; }

        public Letter[][] Spellings { get; }

        /// <summary>The rest of a spelling from each later word on.</summary>
        public Letter[][] LaterWords { get; }

        public int[][] Words { get; }

        private static Letter[] WordOf(Letter[] rest) => [.. rest.TakeWhile(letter => letter.Value != ' ')];
    }
}
