namespace HighPerfPrefix.Format;

/// <summary>What a section's type says about it: statistics come first, key stores from 0x100, engines from 0x200, and the rest from 0x1000.</summary>
internal static class SectionTypes
{
    public static bool HoldsKeys(this SectionType type) => (uint)type is >= 0x100 and < 0x200;

    public static bool HoldsEngine(this SectionType type) => (uint)type is >= 0x200 and < 0x1000;

    /// <summary>The type of an engine's section when it holds the keys with their bytes reversed.</summary>
    public static SectionType Reversed(this SectionType type) => type + 0x2000;

    /// <summary>Whether the section names files by paths from its own file's folder.</summary>
    public static bool NamesCompanions(this SectionType type) => type is SectionType.ShardManifest or SectionType.TextFile;

    /// <summary>The type's name in lower case with hyphens.</summary>
    public static string DisplayName(this SectionType type) =>
        string.Concat(type.ToString().Select((letter, i) => i > 0 && char.IsUpper(letter) ? $"-{letter}" : $"{letter}")).ToLowerInvariant();
}
