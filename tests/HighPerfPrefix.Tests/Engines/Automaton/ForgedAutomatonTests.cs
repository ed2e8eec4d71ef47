using HighPerfPrefix.Format;
using HighPerfPrefix.Tests.Damage;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Engines.Automaton;

/// <summary>Nothing in the layout rules out a cycle, so every loop needs a bound of its own. A worker turns a hang into a failure.</summary>
public sealed class ForgedAutomatonTests
{
    private static readonly byte[][] Keys = Array.ConvertAll(["a", "ab", "ab1", "ab42", "abc", "cxxxxy", "cxxxxz", "dzzz"], KeySets.Utf8);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnyArcMayLeadAnywhere(bool isWide) => new Worker(() =>
    {
        byte[] intact = Indexes.BuildBytes(Keys, Layouts.Automaton with { AutomatonShape = new(ShortestLabel: 2, isWide) });
        var section = new AutomatonSection(intact);
        long[] targets = [.. section.UsedSlots.Select(slot => section.TargetAt(section.ArcOf(slot))).Distinct()];
        int[] arcs = [.. section.UsedSlots.Select(section.ArcOf), .. targets.Where(target => target >= section.SlotCount).Select(section.LabelOf)];
        Assert.Equal(2, arcs.Length - section.UsedSlots.Count());

        using var exerciser = new Exerciser(folder: "");
        foreach (int arc in arcs)
        {
            foreach (long target in (long[])[.. targets, 0, section.SlotCount + section.LabelBytes - 1])
            {
                var forged = new AutomatonSection(intact);
                forged.Redirect(arc, target);
                exerciser.Run(forged.Forge());
                WalkEverything(forged.Forge());
            }
        }

        Assert.True(exerciser.Answers > 0 && exerciser.Refusals > 0, "The damage should reach both outcomes.");
    }).Finish();

    [Theory]
    [InlineData(100)]
    [InlineData(1)]
    public void ACycleOfArcsOrLabelsThatEndsNoKeyIsRefused(int shortestLabel) => new Worker(() =>
    {
        var section = new AutomatonSection(Indexes.BuildBytes([[.. "aaa"u8]], Layouts.Automaton with { AutomatonShape = new(shortestLabel) }));
        long second = section.TargetAt(section.ArcOf(section.SlotOf("a"u8)));
        int last = shortestLabel == 1 ? section.LabelOf(second) : section.ArcOf(section.SlotOf("aaa"u8));
        section[last] = (second << 9) | (section[last] & 0xFF);
        section[section.ThroughOf(section.SlotOf(shortestLabel == 1 ? "a"u8 : "aaa"u8))] |= 'a';

        using var index = PrefixIndex.Open(section.Forge());
        Assert.Equal(1, index.Count(new string('a', 5000)));
        Assert.Throws<IndexFormatException>(() => index.GetString(0));
        Assert.Throws<IndexFormatException>(() => index.Search("").ToStrings());
        Assert.Throws<IndexFormatException>(() => index.Children("", "/").ToList());
        Assert.Throws<IndexFormatException>(() => index.CountMatches(KeyPattern.Glob("*b"), CancellationToken.None));
        Assert.Throws<IndexFormatException>(() => PrefixIndex.Merge(path: null, [index], null, CancellationToken.None));
    }).Finish();

    /// <summary>Both arcs of each of 60 states lead to the next, which makes 2^60 paths and no cycle.</summary>
    [Fact]
    public void AWalkEndsWhereThereAreFarMorePathsThanKeys() => new Worker(() =>
    {
        byte[] spine = [.. Enumerable.Repeat((byte)'a', 60)];
        var section =
            new AutomatonSection(Indexes.BuildBytes([spine, .. spine.Select(byte[] (_, depth) => [.. spine[..depth], (byte)'b'])], Layouts.Automaton));
        for (int depth = 1; depth < spine.Length; depth++)
        {
            int slot = section.SlotOf(spine.AsSpan(0, depth)), other = slot ^ 'a' ^ 'b';
            section.Redirect(section.ArcOf(other), section.TargetAt(section.ArcOf(slot)));
            (section[section.ThroughOf(slot)], section[section.ThroughOf(other)], section[section.BeforeOf(other)]) = (0x100 | 'a', 0x100 | 'a', 0xFF - 'b');
        }

        using var index = PrefixIndex.Open(section.Forge());
        Assert.Throws<IndexFormatException>(() => index.CountMatches(KeyPattern.Glob("*c"), CancellationToken.None));
    }).Finish();

    [Fact]
    public void ReversedKeysThatTheIndexLacksAreRefused()
    {
        BuildOptions options = Layouts.Automaton with { BothEnds = true };
        using var other = IndexFile.Open(Indexes.BuildBytes([[.. "cake"u8]], options));
        using var index = PrefixIndex.Open(new Mutator(Indexes.BuildBytes([[.. "bake"u8]], options)).Rewrite(sections =>
            sections[^1] = (SectionType.ReversedAutomaton, other[SectionType.ReversedAutomaton].AsSpan().ToArray())));
        Assert.Throws<IndexFormatException>(() => index.Closest("make", cancellationToken: Indexes.Token));
    }

    [Fact]
    public void ReversedKeysCannotRepeatOneToMatchMoreKeysThanThereAre()
    {
        var section = new AutomatonSection(
            Indexes.BuildBytes(Enumerable.Range(0, 100).Select(byte[] (first) => [(byte)first, (byte)'z']), Layouts.Automaton with { BothEnds = true }),
            SectionType.ReversedAutomaton);

        // So few keys seem to end in z that the walk gives way just before its end. Each of them then reads as the last key.
        int end = section.SlotOf("z"u8);
        section[section.ThroughOf(end)] = (23 << 8) | 99;
        for (long hinted = section.SlotOf("z\0"u8), value = 0; value < 99; value++)
        {
            section[section.ThroughOf((int)(hinted ^ value))] = section[section.BeforeOf((int)(hinted ^ value))] = 0;
        }

        using var index = PrefixIndex.Open(section.Forge());
        Assert.Throws<IndexFormatException>(() => index.CountMatches(KeyPattern.Glob("**z"), Indexes.Token));
    }

    /// <summary>These rule out no branch, so nothing but the engine's own bounds ends them.</summary>
    private static void WalkEverything(byte[] file)
    {
        Func<PrefixIndex, long>[] counts =
        [
            index => index.CountMatches(KeyPattern.Glob("**!"), CancellationToken.None),
            index => index.Children("", "!").Sum(child => child.Count),
            index => index.Closest("abxy", k: 100, typos: 3, CancellationToken.None).DistinctBy(key => key.Rank).Count(),
        ];
        foreach (Func<PrefixIndex, long> count in counts)
        {
            Exception error = Record.Exception(() =>
            {
                using var index = PrefixIndex.Open(file);
                Assert.InRange(count(index), 0, Keys.Length);
            });
            Assert.True(error is null or IndexFormatException, $"{error}");
        }
    }
}
