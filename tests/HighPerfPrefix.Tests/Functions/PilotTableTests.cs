using HighPerfPrefix.Format;
using HighPerfPrefix.Functions;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Tests.Functions;

[Trait("Reaches", "Vectors")]
public class PilotTableTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(49)]
    [InlineData(20_000)]
    public void DistinctHashesGetDistinctSlots(int count)
    {
        var random = new Random(count);
        ulong[] values = [.. Enumerable.Range(0, count).Select(_ => (ulong)random.NextInt64(long.MinValue, long.MaxValue))];
        using var writer = new LayoutWriter();
        Assert.True(TryWrite(writer, values));

        var table = new PilotTable(new LayoutReader(writer.Region));
        Assert.Equal(count, values.Select(table.SlotOf).Distinct().Count());
        Assert.All(values.Append(0UL).Append(ulong.MaxValue), value => Assert.InRange(table.SlotOf(value), 0, table.SlotCount - 1));
        Assert.InRange(table.SlotCount, count, (count * 1.02) + 1);
    }

    [Fact]
    public void EqualOrCrowdedHashesAreRefused()
    {
        using var writer = new LayoutWriter();
        Assert.False(TryWrite(writer, [5, 1UL << 63, 5]));
        Assert.False(TryWrite(writer, [.. Enumerable.Range(0, 1000).Select(value => (ulong)value)]));
        Assert.Equal(0, writer.Region.Length);
    }

    private static bool TryWrite(LayoutWriter writer, ulong[] values)
    {
        using var hashes = new NativeList<ulong>();
        hashes.AddRange(values);
        return PilotTableBuilder.TryWrite(writer, hashes, TestContext.Current.CancellationToken);
    }
}
