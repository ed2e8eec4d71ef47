namespace HighPerfPrefix;

/// <summary>A key that a text starts with.</summary>
/// <param name="Rank">The key's rank.</param>
/// <param name="Length">
/// The key's length: in bytes if the text was bytes, and in UTF-16 code units if it was characters. An index that
/// folds compares with the folded text, and the length is a position in that, which may differ from yours.
/// </param>
public readonly record struct KeyMatch(long Rank, int Length);
