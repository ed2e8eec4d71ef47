using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions.Monotone;

namespace HighPerfPrefix.Engines.Paper;

/// <summary>
/// The lengths at which a <see cref="ConstantTimeMap"/> stores prefixes: grids from coarse to fine, one for each step. The steps
/// are the powers of <paramref name="Ratio"/> up to <paramref name="TopStep"/>, and a step's points are its multiples, counted
/// from <paramref name="Origin"/>.
/// </summary>
internal readonly record struct PrefixGrid(int Origin, int Ratio, int TopStep)
{
    private const int Limit = CompactedTrie.LengthLimit;

    /// <summary>One level, on which a query makes one probe.</summary>
    public static (PrefixGrid Shallow, PrefixGrid Deep) EveryLength => (new(Origin: 0, Ratio: 2, TopStep: 1), new(Origin: Limit, Ratio: 2, TopStep: 1));

    /// <summary>The paper's steps: t = ℓ^(1/c) from the root on, and t log n from depth ℓ (log n)^c on.</summary>
    public static (PrefixGrid Shallow, PrefixGrid Deep) For(long keyCount, long averageLength, int levels)
    {
        int ratio = 2;
        while (Power(ratio, levels) < averageLength)
        {
            ratio++;
        }

        int logarithm = Math.Max(PackedBits.WidthOf((ulong)keyCount), 2);
        int depth = (int)Math.Min(Math.Max(averageLength, 1) * Power(logarithm, levels), Limit);
        return (Spanning(averageLength, origin: 0, ratio, levels), Spanning(depth, origin: depth, ratio * logarithm, levels));
    }

    public static PrefixGrid Read(LayoutReader layout)
    {
        var grid = new PrefixGrid((int)layout.ReadCount(Limit), (int)layout.ReadCount(Limit), (int)layout.ReadCount(Limit));
        IndexFormatException.ThrowIf(grid.Ratio < 2 || grid.TopStep < 1);
        return grid;
    }

    public void Write(LayoutWriter layout)
    {
        layout.WriteCount(Origin);
        layout.WriteCount(Ratio);
        layout.WriteCount(TopStep);
    }

    /// <summary>The last point of a step at or before a length, which must not lie before the origin.</summary>
    public int RoundDown(int length, int step) => length - ((length - Origin) % step);

    /// <summary>The length that is stored next in a skip interval: the largest step of which this one is a point leads to it.</summary>
    public int Next(int length)
    {
        int step = TopStep;
        while (RoundDown(length, step) != length)
        {
            step /= Ratio;
        }

        return length + step;
    }

    // A level whose step already spans the lengths is the last that can save an entry.
    private static PrefixGrid Spanning(long length, int origin, int ratio, int levels)
    {
        long topStep = 1;
        for (int level = 1; level < levels && topStep < length && topStep * ratio <= Limit; level++)
        {
            topStep *= ratio;
        }

        return new PrefixGrid(origin, ratio, (int)topStep);
    }

    // In whole numbers, so that every processor gives the same file. It stops at the limit.
    private static long Power(int value, int exponent)
    {
        long power = 1;
        for (int i = 0; i < exponent && power < Limit; i++)
        {
            power *= value;
        }

        return Math.Min(power, Limit);
    }
}
