using HighPerfPrefix.Native.Abi;

namespace HighPerfPrefix.Native.Tests;

/// <summary>The exports cast between the header's numbers and the library's, so the two must agree.</summary>
public class ConstantTests
{
    // The header may shorten a name: HPPREFIX_KEYS_EMBED is KeyStorage.Embedded. The longest name wins, since AUTO starts AUTOMATON.
    [Theory]
    [InlineData(typeof(IndexEngine), "Engine")]
    [InlineData(typeof(KeyStorage), "Keys")]
    [InlineData(typeof(ValueMode), "Values")]
    [InlineData(typeof(BuildPhase), "Phase")]
    public void EachMemberOfAnEnumHasItsNumberInTheHeader(Type type, string group) => Assert.All(Enum.GetNames(type), member =>
    {
        var constant = typeof(Constants).GetFields()
            .Where(field => $"{group}{member}".StartsWith(field.Name, StringComparison.OrdinalIgnoreCase))
            .MaxBy(field => field.Name.Length);
        Assert.Equal((uint)(int)Enum.Parse(type, member), constant?.GetRawConstantValue());
    });

    [Theory]
    [InlineData(Constants.MaxKeyLength, PrefixIndexBuilder.MaxKeyLength)]
    [InlineData(Constants.MaxWeight, long.MaxValue)]
    [InlineData(Constants.DefaultBudget, PrefixTable.DefaultBudget)]
    [InlineData(Constants.ExcludeFrom, (int)RangeEnds.ExcludeFrom)]
    [InlineData(Constants.ExcludeTo, (int)RangeEnds.ExcludeTo)]
    [InlineData(Constants.IgnoreCase, (int)TextFolding.IgnoreCase << FoldingFlags.Shift)]
    [InlineData(Constants.NormalizeNfc, (int)TextFolding.NormalizeNfc << FoldingFlags.Shift)]
    public void LimitsAndFlagsAreTheLibrarys(ulong inHeader, long inLibrary) => Assert.Equal((ulong)inLibrary, inHeader);
}
