namespace HighPerfPrefix.Engines.Paper;

/// <summary>The paper's c. A file does not record it, but each level that can save an entry is a step of a <see cref="PrefixGrid"/>.</summary>
internal static class ConstantTimeLevels
{
    public const int Default = 2;

    /// <summary>The levels that the two grids of a <see cref="ConstantTimeMap"/> use.</summary>
    public static int Of(PrefixGrid shallow, PrefixGrid deep) => Math.Max(Default, Math.Max(StepsOf(shallow), StepsOf(deep)));

    private static int StepsOf(PrefixGrid grid)
    {
        int steps = 0;
        for (int step = grid.TopStep; step > 0; step /= grid.Ratio)
        {
            steps++;
        }

        return steps;
    }
}
