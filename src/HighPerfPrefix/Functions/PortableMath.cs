namespace HighPerfPrefix.Functions;

/// <summary>Estimates that decide a layout. They use only exactly rounded operations, so all platforms write the same bytes.</summary>
internal static class PortableMath
{
    /// <summary>The logarithm of a positive number, to within 0.01.</summary>
    public static double Log2(double value)
    {
        int exponent = Math.ILogB(value);
        double fraction = Math.ScaleB(value, -exponent) - 1;
        return exponent + fraction + (0.346 * fraction * (1 - fraction));
    }
}
