using HighPerfPrefix.Automata;
using HighPerfPrefix.Engines;
using HighPerfPrefix.Format;
using HighPerfPrefix.Tests.Golden;
using HighPerfPrefix.Tests.Shared;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Engines.Automaton;

public sealed class AutomatonEngineTests
{
    [Theory]
    [InlineData("no keys")]
    [InlineData("only the empty key")]
    [InlineData("a 256-way node whose extent is a key")]
    [InlineData("bytes 0x00 and 0xFF")]
    [InlineData("skips of 254 to 258 bytes")]
    public void TheSectionIsAsItsPageSays(string shape)
    {
        SortedKeys keys = KeySets.Named(shape).Keys;
        foreach ((BuildOptions options, int wordBytes) in ((BuildOptions, int)[])[(Layouts.Automaton, 4), (Layouts.WideAutomaton, 8)])
        {
            byte[] file = Indexes.BuildBytes(keys, options with { BothEnds = true });
            Assert.Equal(wordBytes, new AutomatonSection(file).WordBytes);
            Assert.Equal(keys, new AutomatonSection(file).ReadKeys());
            Assert.Equal(
                new SortedKeys(keys.Select(key => Enumerable.Reverse(key).ToArray())), new AutomatonSection(file, SectionType.ReversedAutomaton).ReadKeys());
        }
    }

    [Fact]
    public void ThePagesExampleIsWhatTheBuilderWrites()
    {
        var section = new AutomatonSection(Indexes.BuildBytes([[.. "ab"u8], [.. "b"u8], [.. "bb"u8]], Layouts.Automaton));
        string[] rows =
        [
            .. from slot in section.UsedSlots
               let arc = section[section.ArcOf(slot)]
               let letter = slot == 0 ? "" : $"`{(char)(byte)arc}` "
               select $"| {slot} | {letter}| {((arc & 0x100) != 0 ? "yes" : "no")} | {arc >> 9} | {section[section.ThroughOf(slot)] >> 8} |",
        ];
        Assert.Contains(string.Join('\n', rows), File.ReadAllText(Repository.PathOf("docs/format/automaton.md")).ReplaceLineEndings("\n"));
    }

    [Theory]
    [InlineData("deep-automaton")]
    [InlineData("deep-automaton-wide")]
    public void ThePageReadsTheGoldenFiles(string name)
    {
        var section = new AutomatonSection(File.ReadAllBytes(Repository.PathOf($"tests/golden/v1/{name}.hpx")));
        Assert.NotEqual(0, section.LabelBytes);
        Assert.Equal(GoldenKeys.Deep, section.ReadKeys());
    }

    [Theory]
    [InlineData(IndexEngine.Automaton)]
    [InlineData(IndexEngine.Grammar)]
    public void AReaderMayIgnoreTheReversedSections(IndexEngine engine)
    {
        using IndexFile both = IndexFile.Open(Indexes.BuildBytes(KeySets.Numbers(500), new() { Engine = engine, BothEnds = true })),
            one = IndexFile.Open(Indexes.BuildBytes(KeySets.Numbers(500), new() { Engine = engine }));
        Assert.Equal(one.Sections, both.Sections.Take(one.Sections.Count));
        Assert.Equal(
            from section in one.Sections where section.Type.HoldsEngine() select (section.Type + 0x2000, Section.OptionalFlag),
            both.Sections.Skip(one.Sections.Count).Select(section => (section.Type, section.Flags)));
    }

    /// <summary>Each run of single arcs is around the length at which a label starts, or is cut in two or three.</summary>
    [Theory]
    [InlineData(null, false)]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public void ATextMayEndOrStrayAtEveryByteOfALabel(int? shortestLabel, bool isWide)
    {
        var random = new Random(1);
        var keys = new SortedKeys(((int[])[1, 2, 3, 4, 5, 30, 31, 32, 255, 256, 257, 258, 259, 513, 514]).SelectMany((length, number) =>
        {
            byte[] run = [(byte)number, .. random.GetItems<byte>([1, 2, 3], length - 1)];
            return (number % 3) switch { 0 => [run], 1 => [run, [.. run, 2]], _ => (byte[][])[[.. run, 1], [.. run, 3]] };
        }));
        Probe[] probes =
        [
            .. from key in keys
               from length in Enumerable.Range(0, key.Length + 1)
               from tail in (byte[][])[[], [0], [4]]
               select keys.Answer([.. key[..length], .. tail]),
        ];
        using PrefixIndex index = Indexes.Build(keys, Layouts.Automaton with { AutomatonShape = new(shortestLabel, isWide) });
        foreach (Probe probe in probes)
        {
            index.AssertAnswers(probe, probe.Text);
        }

        foreach (Probe probe in probes.Where(probe => probe.Count > 0))
        {
            Assert.True(probe.Ranks.Select(rank => Convert.ToHexString([.. keys[rank].Take(probe.Text.Length + 1)])).Distinct()
                .SequenceEqual(index.Children(probe.Text).Select(child => Convert.ToHexString(child.Bytes))));
        }

        random.Shuffle(probes);
        index.AssertBatchAnswers(probes, new PackedQueries(probes).Batch);
    }

    /// <summary>A batch steps prefixes of up to 31 bytes together, and counts the others alone.</summary>
    [Fact]
    public void ABatchMixesShortLongAndAbsentPrefixes()
    {
        var random = new Random(1);
        var scenario = new Scenario(Enumerable.Range(0, 200).Select(_ => random.GetItems<byte>([0, 1, 0xFF], random.Next(25, 40))), probeCount: 2000);
        using PrefixIndex index = Indexes.Build(scenario.Keys, Layouts.Automaton with { AutomatonShape = new(ShortestLabel: 100) });
        foreach (Probe[] probes in (Probe[][])[scenario.Probes, [.. scenario.Probes.OrderBy(probe => probe.Text.Length)]])
        {
            index.AssertBatchAnswers(probes, new PackedQueries(probes).Batch);
        }
    }

    [Fact]
    public void AListingReadsItsKeysInAnyOrder()
    {
        SortedKeys keys = KeySets.Mixed.Keys;
        using PrefixIndex index = Indexes.Build(keys, Layouts.WideAutomaton);
        var reader = index.Keys.OpenReader(new RankRange(0, keys.Count), descending: false);
        var random = new Random(1);
        for (int read = 0, rank = 0; read < 10_000; read++)
        {
            rank = read % 10 == 0 ? random.Next(keys.Count) : Math.Clamp(rank + random.Next(-4, 5), 0, keys.Count - 1);
            Agreement.Expect(true, reader.Read(rank).SequenceEqual(keys[rank]), rank);
        }
    }

    [Fact]
    public void AKeyIsReadIntoRoomOfAnySize()
    {
        int[] sizes = [0, 1, 255, 256, 257, 600];
        var keys = new SortedKeys(sizes.Select(size => new Random(size).GetItems<byte>([1, 2], size)));
        using PrefixIndex index = Indexes.Build(keys, Layouts.Automaton);
        Assert.All(sizes, size => Assert.Equal(keys, keys.Select((_, rank) => index.Keys.Read(rank, new byte[size]).ToArray())));
    }

    /// <summary>Slices of one unit of work end at every place where one can.</summary>
    [Fact]
    public void AWalkGoesOnFromAnyKeyInAnyShard()
    {
        var random = new Random(1);
        using Layouts layouts = Layouts.WithBothEnds(KeySets.RandomTree(seed: 2, count: 400));
        foreach (PrefixIndex index in layouts.All)
        {
            foreach (int divisor in (int[])[1, 3, 50])
            {
                var automaton = new CallerAutomaton<int>(new SumsOf(divisor));
                var walker = index.Walker(progress: null, Indexes.Token) with { StartRank = random.Next(40) };
                List<int> found = [];
                WalkSlice<int> slice = default;
                for (long? next = walker.StartRank; next is not null;)
                {
                    next = walker.Fill([], automaton, next.Value, ref slice, mostWork: 1);
                    found.AddRange(slice.Hits.ToArray().Select(hit => (int)hit.Ranks.Start));
                }

                Assert.Equal(
                    Enumerable.Range(0, layouts.Keys.Count).Skip((int)walker.StartRank).Where(rank => layouts.Keys[rank].Sum(value => value) % divisor == 0),
                        found);
            }
        }
    }

    /// <summary>Going back over the stem for each slice must cost it nothing, and each long key after it must.</summary>
    [Fact]
    public void ASliceHoldsManyKeysBelowALongLabelButFewLongKeys()
    {
        byte[] run = new byte[600_000];
        using PrefixIndex stem = Indexes.Build(KeySets.Numbers(40).Select(byte[] (tail) => [.. run, .. tail]), Layouts.Automaton),
            tails = Indexes.Build(Enumerable.Range(0, 8).Select(byte[] (first) => [(byte)first, .. run]), Layouts.Automaton);
        var none = KeyPattern.Glob("**x");
        Assert.InRange(new WalkMeter(stem, none).Slices, 1, 3);
        Assert.InRange(new WalkMeter(tails, none).Slices, 8, 9);
    }

    [Fact]
    public void EqualEndingsAreStoredOnce()
    {
        byte[] file = Indexes.BuildBytes(KeySets.AllStrings([.. "abcd"u8], longest: 6), Layouts.Automaton);
        Assert.Equal(1 + (4 * 6), new AutomatonSection(file).UsedSlots.Count());
    }

    /// <summary>The keys whose bytes add up to a multiple of a number.</summary>
    private sealed class SumsOf(int divisor) : IAutomaton<int>
    {
        public int Start => 0;

        public int Advance(int state, byte value) => (state + value) % divisor;

        public AutomatonVerdict Judge(int state) => state == 0 ? AutomatonVerdict.Match : AutomatonVerdict.Open;
    }
}
