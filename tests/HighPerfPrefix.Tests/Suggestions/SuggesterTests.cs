using System.Text;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Suggestions;

public sealed class SuggesterTests
{
    [Theory]
    [InlineData(false, 1.0)]
    [InlineData(true, 1.0)]
    [InlineData(true, 0.3)]
    public void SuggestionsAreThoseOfAScan(bool laterWords, double scale)
    {
        var random = new Random(1);
        string Text(int most) => string.Concat(random.GetItems(["a", "A", "á", "b", "b", "c", "ж", "Ж", " ", " - "], random.Next(most + 1)));

        Entry[] entries = [.. Enumerable.Range(0, 800).Select(number => new Entry(Text(12), scale * random.Next(-5, 20), number))];
        using var builder = new SuggesterBuilder(new SuggesterOptions { LaterWords = laterWords, Values = ValueMode.Unique }, Indexes.Token);
        Array.ForEach(entries, entry => builder.Add(entry.Text, entry.Weight, BitConverter.GetBytes(entry.Number)));
        using Suggester suggester = builder.Build();
        for (int round = 0; round < 150; round++)
        {
            string query = Text(10);
            var options = new SuggestOptions { Typos = round % 4 == 3 ? null : round % 4, Offset = random.Next(3) * 7, Limit = round % 10 == 0 ? 900 : 10 };
            int allowed = options.Typos ?? Math.Min(Fold(query).Length / 4, 2);
            var expected =
                from entry in entries
                let key = Fold($"{entry.Text} ")
                let best = Enumerable.Range(0, key.Length + 1).Where(start => start == 0 || (laterWords && start < key.Length && key[start - 1] == ' '))
                    .Min(start => (Typos: Typos.ToPrefixes(Fold(query), key[start..]).Min(), IsLater: start > 0))
                where best.Typos <= allowed
                orderby best, -entry.Weight, Convert.ToHexString(KeySets.Utf8(entry.Text)), entry.Number
                select (entry, best.Typos);
            IReadOnlyList<Suggestion> found = suggester.Suggest(query, options, Indexes.Token);
            Assert.Equal(
                expected.Skip(options.Offset).Take(options.Limit),
                found.Select(each => (new Entry(each.Text, each.Weight, BitConverter.ToInt32(each.Value.Span)), each.Typos)));
            Assert.All(found, each => Assert.Equal(each.Typos, Typos.ToPrefixes(Fold(query), Fold($"{Marked(each)} ")).Min()));
        }
    }

    [Theory]
    [InlineData("São Paulo", "sao  p", "São P")]
    [InlineData("Sa\u0303o Paulo", "SÃ", "Sa\u0303")]
    [InlineData("McAllen", "ＭＣａ", "McA")]
    [InlineData("Stratford-upon-Avon", "stratford upon_a", "Stratford-upon-A")]
    [InlineData("St. John’s", "st john's", "St. John’s")]
    [InlineData("(Old) Town", "old t", "Old) T")]
    [InlineData("¿Qué pasa?", "que", "Qué")]
    [InlineData("London", "london ", "London")]
    [InlineData("London", "londn", "London")]
    [InlineData("London", "xondon", "London")]
    [InlineData("New York", "yrok", "York")]
    [InlineData("Tromsø Łódź Đà Nẵng", "tromso lodz da nang", "Tromsø Łódź Đà Nẵng")]
    [InlineData("Gießen", "gies", "Gieß")]
    [InlineData("İzmir Diyarbakır", "izmir diyarbakir", "İzmir Diyarbakır")]
    [InlineData("Αθήνας", "ΑΘΗΝΑΣ", "Αθήνας")]
    [InlineData("مُحَمَّد", "محم", "مُحَمَّ")]
    [InlineData("ガラス", "ｶﾞﾗ", "ガラ")]
    [InlineData("किताब", "क", "कि")]
    [InlineData("😀 smile", "😀", "😀")]
    public void AnEntryIsFoundHoweverItIsTypedAndComesBackAsWritten(string text, string query, string marked)
    {
        using Suggester suggester = Build(text);
        Suggestion found = Assert.Single(suggester.Suggest(query, default, Indexes.Token));
        Assert.Equal((text, marked), (found.Text, Marked(found)));
    }

    [Theory]
    [InlineData("C++", "c#")]
    [InlineData("Newark", "new ")]
    [InlineData("がき", "かき")]
    [InlineData("かき", "が")]
    [InlineData("びょういん", "びよういん")]
    [InlineData("きやく", "きゃ")]
    [InlineData("x2", "x^2")]
    [InlineData("किताब", "कत")]
    [InlineData("ป่า", "ปา")]
    public void WhatMakesADifferentTextIsKept(string text, string query)
    {
        using Suggester suggester = Build(text);
        Assert.Empty(suggester.Suggest(query, new SuggestOptions { Typos = 0 }, Indexes.Token));
    }

    [Theory]
    [InlineData("한국", "ㅎ 하 한 한ㄱ 한구 한국")]
    [InlineData("아나운서", "ㅇ 아 안 아나 아낭 아나우 아나운 아나운ㅅ 아나운서")]
    [InlineData("달걀", "ㄷ 다 달 닭 달갸 달걀")]
    [InlineData("광주", "ㄱ 고 과 광 광ㅈ 광주")]
    [InlineData("없어", "어 업 없 없ㅇ 없어")]
    [InlineData("의사", "으 의 읫 의사")]
    [InlineData("パン", "は ぱ ﾊ ﾊﾟ ハ゜ ぱん")]
    [InlineData("きゃく", "きや")]
    [InlineData("マッチョ", "まつ マッチヨ ﾏｯﾁｮ")]
    [InlineData("Việt", "Vie Viê Việ")]
    [InlineData("São", "S˜ S~ Sã")]
    [InlineData("Crête", "Crˆ Cr^")]
    [InlineData("Müller", "M¨ M\"")]
    [InlineData("x^2 ~ \"y\"", "")]
    [InlineData("Crète", "Cr` Cr´ Crè")]
    [InlineData("น้ำแข็ง", "")]
    [InlineData("কোলকাতা", "কে")]
    [InlineData("தமிழ்நாடு", "")]
    [InlineData("ज़िन्दगी", "")]
    [InlineData("שָׁלוֹם", "")]
    [InlineData("ΟΔΟΣ Йошкар-Ола", "")]
    [InlineData("Washington, D.C. – 北京", "")]
    public void EachStateOfTheBoxFindsTheEntryThatIsBeingTyped(string text, string composing)
    {
        using Suggester suggester = Build(text);
        IEnumerable<string> prefixes =
            from form in (string[])[text, text.Normalize(NormalizationForm.FormD)] from length in Enumerable.Range(0, form.Length + 1) select form[..length];
        Assert.All(prefixes.Concat(composing.Split()), state => Assert.Single(suggester.Suggest(state, new SuggestOptions { Typos = 0 }, Indexes.Token)));
    }

    [Theory]
    [InlineData("ßé", "s", 2)]
    [InlineData("æe", "a", 2)]
    [InlineData("ﬃe", "f", 3)]
    [InlineData("ㅘe", "오", 2)]
    public void TyposDoNotDependOnOtherEntries(string query, string unrelated, int typos)
    {
        using Suggester alone = Suggester.Build([("e", 1)], null, Indexes.Token), both = Suggester.Build([("e", 1), (unrelated, 1)], null, Indexes.Token);
        Assert.All([alone, both], suggester => Assert.Equal(
            typos <= 2 ? [typos]
                : [], suggester.Suggest(query, new() { Typos = 2 }, Indexes.Token).Where(found => found.Text == "e").Select(found => found.Typos)));
    }

    [Fact]
    public void DuplicatesAreSummedOnlyOnRequest()
    {
        (string, double)[] log = [("tea", 1), ("Tea", 3), ("tea", 2.5)];
        using Suggester apart = Suggester.Build(log, null, Indexes.Token), summed = Suggester.Build(log, new() { SumDuplicates = true }, Indexes.Token);
        Assert.Equal([3, 2.5, 1], apart.Suggest("t", default, Indexes.Token).Select(found => found.Weight));
        Assert.Equal([("tea", 3.5), ("Tea", 3.0)], summed.Suggest("t", default, Indexes.Token).Select(found => (found.Text, found.Weight)));
        Assert.Throws<ArgumentException>(() => Suggester.Build([("a", 1e308), ("a", 1e308)], new() { SumDuplicates = true }, Indexes.Token));

        using var builder = new SuggesterBuilder(new SuggesterOptions { SumDuplicates = true, Values = ValueMode.Unique }, Indexes.Token);
        builder.Add("tea", 1, "x"u8);
        builder.Add("tea", 1, "y"u8);
        Assert.Throws<ValueConflictException>(builder.Build);
    }

    [Fact]
    public void OptionsThatSpellOutTheDefaultsEqualThem() => Assert.Equal(default, new SuggestOptions { Limit = 10, Offset = 0, Typos = null });

    [Fact]
    public void EveryFiniteWeightComesBackExactly()
    {
        double[] weights = [double.MaxValue, 1e17, 1, double.Epsilon, 0, -0.5, double.MinValue];
        using Suggester suggester = Suggester.Build(Enumerable.Reverse(weights).Select(weight => ("", weight)), null, Indexes.Token);
        Assert.Equal(weights, suggester.Suggest("", default, Indexes.Token).Select(found => found.Weight));
    }

    [Fact]
    public void ALongTextIsKeptWholeAndABadEntryIsRefusedAlone()
    {
        string text = string.Join(' ', Enumerable.Range(0, 9000));
        using var builder = new SuggesterBuilder(new SuggesterOptions { LaterWords = true, MemoryLimit = 1 }, Indexes.Token);
        Assert.Contains("finite", Assert.Throws<ArgumentException>(() => builder.Add("a", double.NaN)).Message);
        Assert.Contains("UTF-8", Assert.Throws<ArgumentException>(() => builder.Add([(byte)0xE9])).Message);
        Assert.Contains("65535", Assert.Throws<ArgumentException>(() => builder.Add(text + text)).Message);
        Assert.Contains("stores none", Assert.Throws<ArgumentException>(() => builder.Add("a", 1, "x"u8)).Message);
        builder.Add(text);
        builder.Add($"{text}!");
        using Suggester suggester = builder.Build();
        Assert.All((string[])[text, "8999", "45"], query =>
            Assert.Equal([text, $"{text}!"], suggester.Suggest(query, default, Indexes.Token).Select(found => found.Text)));
        Assert.Throws<ArgumentException>(() => suggester.Suggest("\uD800", default, Indexes.Token));
    }

    [Fact]
    public void ASuggesterAndAnIndexAreNotMistakenForEachOther()
    {
        using var directory = new TemporaryDirectory();
        using (Suggester empty = Build())
        {
            Assert.Empty(empty.Suggest("anything", default, Indexes.Token));
            empty.Save(directory.PathOf("empty"));
        }

        Assert.Equal(FormatProblem.WrongKind, Assert.Throws<IndexFormatException>(() => PrefixIndex.Open(directory.PathOf("empty"))).Problem);
        Assert.Equal(FormatProblem.WrongKind, Assert.Throws<IndexFormatException>(() => Suggester.Open(Indexes.BuildBytes([[1]]))).Problem);
    }

    private static Suggester Build(params string[] texts) => Suggester.Build(texts.Select(text => (text, 1.0)), new() { LaterWords = true }, Indexes.Token);

    private static string Marked(Suggestion found) => found.Text.Substring(found.MatchStart, found.MatchLength);

    private static int[] Fold(string text)
    {
        string spaced = text.ToLowerInvariant().Replace('á', 'a').Replace('-', ' ');
        return [.. spaced.Where((letter, place) => letter != ' ' || (place > 0 && spaced[place - 1] != ' '))];
    }

    private sealed record Entry(string Text, double Weight, int Number);
}
