using System.Numerics;
using HighPerfPrefix.Format;

namespace HighPerfPrefix.Tests.Damage;

// The queries of tables, and of the structures that are a file of one section.
internal sealed partial class Exerciser
{
    private void OpenAsPart(SectionType type, ReadOnlyMemory<byte> content)
    {
        Action run = type switch
        {
            SectionType.TableColumns => () => With(() => PrefixTable.Open(content), AskTable),
            SectionType.SuggesterTexts => () => With(() => Suggester.Open(content), AskSuggester),
            SectionType.BitVector => () => With(() => BitVector.Open(content), AskBitVector),
            SectionType.PackedArray => () => With(() => PackedArray.Open(content), AskArray),
            SectionType.EliasFanoSequence => () => With(() => EliasFanoSequence.Open(content), AskSequence),
            SectionType.CompressedList => () => With(() => CompressedList.Open(content), list => Each(Spread(list.Count), index => _ = list[index])),
            SectionType.StaticFunction => () => With(
                () => StaticFunction.Open(content),
                function => EachProbe(text => Within(WidthOf(function[text]), 0, function.Width))),
            SectionType.CompressedFunction => () => With(() => CompressedFunction.Open(content), function => EachProbe(text => _ = function[text])),
            SectionType.RelativeDictionary => () => With(() => RelativeDictionary.Open(content), members => EachProbe(text => members.Contains(text))),
            SectionType.MinimalPerfectHash => () => With(
                () => MinimalPerfectHash.Open(content),
                hash => EachProbe(text => Within(hash[text], 0, Math.Max(hash.KeyCount - 1, 0)))),
            SectionType.MonotoneHash => () => With(
                () => MonotoneHash.Open(content),
                hash => EachProbe(text => Within(hash.Rank(text), 0, Math.Max(hash.KeyCount - 1, 0)))),
            SectionType.HollowZFastTrie => () => With<ExitNodeMap>(() => HollowZFastTrie.Open(content), AskMap),
            SectionType.ConstantTimeMap => () => With<ExitNodeMap>(() => ConstantTimeMap.Open(content), AskMap),
            SectionType.RangeLocator or SectionType.AnchoredRangeLocator => () => With(() => RangeLocator.Open(content), AskLocator),
            SectionType.ApproximateCounter => () => With(
                () => ApproximateCounter.Open(content),
                counter => EachProbe(text => Within(counter.Count(text), 0, counter.KeyCount))),
            _ => null,
        };
        run?.Invoke();
    }

    private static int WidthOf(ulong value) => 64 - BitOperations.LeadingZeroCount(value);

    private static int[] SymbolsOfProbes(int symbolBits) => Array.ConvertAll(Probes.Texts, text => 8 * text.Length / symbolBits);

    private void AskTable(PrefixTable table)
    {
        Try(() => Assert.Equal(table.Columns.Count, table.Info.Columns.Count));
        Each([("", "1"), ("ab", "1"), ("ab4", "2"), ("c", "y")], ((string First, string Last) prefixes) =>
        {
            foreach (int budget in (int[])[2, 100])
            {
                RowEstimate rows = table.Count([(0, prefixes.First), (table.Columns.Count - 1, prefixes.Last)], budget);
                Within(new RankRange(rows.Low, rows.High), table.RowCount);
                Within(rows.Count, rows.Low, rows.High);
            }
        });
    }

    private void AskBitVector(BitVector bits)
    {
        long[] answers = new long[Spread(1).Length];
        Within(bits.Words.Length * 64L, bits.Length, bits.Length + 63);
        Each(Spread(bits.Length), position => Within(bits.Rank(bits[position] ? position : position + 1), 0, bits.OneCount));
        Each(Spread(bits.OneCount), rank => Within(bits.Select(rank), 0, bits.Length - 1));
        Each(Spread(bits.ZeroCount), rank => Within(bits.SelectZero(rank), 0, bits.Length - 1));
        Try(() => bits.Rank(Spread(bits.Length + 1), answers));
        Try(() => bits.Select(Spread(bits.OneCount), answers));
        Try(() => bits.SelectZero(Spread(bits.ZeroCount), answers));
        Array.ForEach(answers, answer => Within(answer, 0, bits.Length));
    }

    private void AskArray(PackedArray array) => Each(Spread(array.Count), index =>
    {
        Within(WidthOf(array[index]), 0, array.Width);
        array.CopyTo(index, new ulong[1]);
    });

    private void AskSequence(EliasFanoSequence sequence)
    {
        Each(Spread(sequence.Count), index => Within(sequence.Rank(sequence[index]), 0, sequence.Count));
        Each(Spread(Math.Max(sequence.Count - 1, 0)), index => sequence.TryGetSuccessor(sequence.GetPair(index).End + 1, out _));
        Try(() => Assert.Equal(sequence.Count, sequence.Sum(_ => 1L)));
    }

    private void AskMap(ExitNodeMap map)
    {
        EachProbe(text =>
        {
            int symbols = 8 * text.Length / map.SymbolBits;
            Within(map.NameLength(text, symbols), 0, symbols);
        });
        int[] lengths = SymbolsOfProbes(map.SymbolBits);
        AskBatch<int>((texts, answers) => map.NameLength(texts, lengths, answers), length => Within(length, 0, lengths.Max()));
    }

    private void AskLocator(RangeLocator locator)
    {
        EachProbe(text => Within(locator.Locate(text, 8 * text.Length / locator.SymbolBits), locator.KeyCount));
        AskBatch<RankRange>((texts, answers) => locator.Locate(texts, SymbolsOfProbes(locator.SymbolBits), answers), ranks => Within(ranks, locator.KeyCount));
    }

    private void AskSuggester(Suggester suggester)
    {
        Each(["", "a b5", "b5", "ba55", "c xxxxxxxyx", "Ż ÓŁW 한", "rem ab1", "wodr 5 ba55"], text => AskSuggester(suggester, text, default));
        if (suggester.FilterFields is [string first, .., string last])
        {
            Each(["", "b5 a", "wrod"], text =>
                AskSuggester(suggester, text, new() { Where = [new(first, "4"), new(last, "5"), new(last, "c", Excludes: true)] }));
        }
    }

    private static void AskSuggester(Suggester suggester, string text, SuggestOptions options)
    {
        foreach (Suggestion found in suggester.Suggest(text, options))
        {
            Within(found.MatchStart, 0, found.MatchStart + found.MatchLength);
            Within(found.MatchStart + found.MatchLength, 0, found.Text.Length);
            Assert.True(double.IsFinite(found.Weight));
            int end = 0;
            foreach (Range part in found.Matches)
            {
                Within(part.Start.Value, end, part.End.Value - 1);
                Within(end = part.End.Value, 0, (found.Alias ?? found.Text).Length);
            }
        }
    }
}
