using System.Runtime.InteropServices;
using HighPerfPrefix.Format;
using HighPerfPrefix.Suggestions;
using HighPerfPrefix.Tests.Damage;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Suggestions;

/// <summary>Forgeries that random changes are unlikely to make.</summary>
public sealed class SuggesterForgeryTests : IDisposable
{
    private readonly TemporaryDirectory _directory = new();
    private readonly Mutator _mutator;

    public SuggesterForgeryTests() => _mutator = new(new SampleFiles(_directory.PathOf(""), SampleFiles.VariedKeys).Build("suggester-catalogue"));

    [Theory]
    [InlineData(1_000, 'a', 0, 1_000)]
    [InlineData(1_000, 'a', 0, 1)]
    [InlineData(6, 0xD800, 0, 1)]
    [InlineData(6, 'a', -1, 1)]
    [InlineData(6, 'a', 1, -1)]
    [InlineData(6, 'a', int.MaxValue, int.MaxValue)]
    public void ASketchThatIsNoTreeOfCharactersIsRefused(int nodes, int character, int firstChild, int childCount)
    {
        using var sketch = new LayoutWriter();
        sketch.WriteArray(MemoryMarshal.AsBytes<SketchNode>([.. Enumerable.Repeat(new SketchNode(character, uint.MaxValue), nodes)]));
        sketch.WriteArray(
            MemoryMarshal.AsBytes<SketchRest>([.. Enumerable.Repeat(new SketchRest(uint.MaxValue, uint.MaxValue, firstChild, childCount), nodes)]));
        using Suggester suggester = Suggester.Open(With(SectionType.SuggesterSketch, sketch));
        Assert.Throws<IndexFormatException>(() => suggester.Ask(new string('a', 40)));
    }

    [Fact]
    public void EveryClaimOfAbilitiesAnswersInRangeOrIsRefused()
    {
        using var exerciser = new Exerciser(_directory.PathOf(""));
        for (var abilities = Abilities.None; abilities <= Abilities.All + 1; abilities++)
        {
            using var rules = new LayoutWriter();
            new SuggesterRules(abilities, FilterFields: (int)abilities % 3 == 0 ? ["same", "same"] : []).Write(rules);
            exerciser.Run(With(SectionType.SuggesterRules, rules));
        }

        Assert.True(exerciser.Answers > 0 && exerciser.Refusals > 0, "The claims should reach both outcomes.");
    }

    [Theory]
    [InlineData(0x1064)]
    [InlineData(0x1065)]
    public void ASectionThatTheRulesNeedCannotBeLeftOut(uint type) =>
        Assert.Throws<IndexFormatException>(() =>
            Suggester.Open(_mutator.Rewrite(sections => sections.RemoveAll(section => section.Type == (SectionType)type))));

    public void Dispose() => _directory.Dispose();

    private byte[] With(SectionType type, LayoutWriter content) =>
        _mutator.Rewrite(sections => sections[sections.FindIndex(section => section.Type == type)] = (type, content.Region.AsSpan().ToArray()));
}
