namespace HighPerfPrefix.Native;

/// <summary>In C, the bits of a <see cref="TextFolding"/> lie above those of the other flags.</summary>
internal static class FoldingFlags
{
    public const int Shift = 4;
    public const uint All = Constants.IgnoreCase | Constants.NormalizeNfc;

    public static TextFolding Read(uint flags) => (TextFolding)((flags & All) >> Shift);

    public static uint Of(TextFolding folding) => (uint)folding << Shift;
}
