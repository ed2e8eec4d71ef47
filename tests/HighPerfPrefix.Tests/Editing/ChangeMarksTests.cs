using HighPerfPrefix.Engines.Changed;

namespace HighPerfPrefix.Tests.Editing;

public sealed class ChangeMarksTests
{
    [Theory]
    [InlineData(3_000, 4)]
    [InlineData(1L << 23, 8)]
    [InlineData(1L << 36, 1 << 16)]
    public void AShortRangeIsRuledOutJustIfNoChangeSharesABitWithIt(long baseCount, long keysPerBit)
    {
        var random = new Random(1);
        var marks = new ChangeMarks(baseCount);
        long[] changes = [0, baseCount, .. Enumerable.Range(0, 20).Select(_ => random.NextInt64(baseCount))];
        Array.ForEach(changes, marks.Add);
        for (int i = 0; i < 5_000; i++)
        {
            long start = Math.Clamp(changes[i % changes.Length] + random.NextInt64(-40 * keysPerBit, 10 * keysPerBit), 0, baseCount);
            long end = Math.Min(start + random.NextInt64(40 * keysPerBit), baseCount);
            (long first, long last) = (start / keysPerBit, end / keysPerBit);
            bool isClear = !changes.Any(rank => first <= rank / keysPerBit && rank / keysPerBit <= last);
            Assert.Equal(isClear && first / 64 == last / 64, marks.RuleOut(new RankRange(start, end)));
        }
    }
}
