namespace HighPerfPrefix;

/// <summary>A key that a text starts with. Two matches are equal if their ranks and lengths are.</summary>
/// <param name="Rank">The key's rank.</param>
/// <param name="Length">
/// The stored key's length: in bytes if the text was bytes, and in UTF-16 code units if it was characters.
/// To cut your text after the match, use <see cref="TextLength"/>.
/// </param>
/// <example>
/// <code>
/// using PrefixIndex index = PrefixIndex.Build(["sun", "sunday", "sunset"]);
/// string text = "sunflower";
/// if (index.LongestPrefixOf(text) is KeyMatch match)
/// {
///     Console.WriteLine(text[match.TextLength..]); // flower
/// }
/// </code>
/// </example>
public readonly record struct KeyMatch(long Rank, int Length)
{
    /// <summary>
    /// How much of your text the key covers, in the same units. It differs from <see cref="Length"/> only in an index that
    /// folds: the key <c>strasse</c> covers the six characters of <c>Straße</c>. A character that is covered in part counts whole.
    /// </summary>
    public int TextLength { get; internal init; } = Length;

    /// <inheritdoc/>
    public bool Equals(KeyMatch other) => (Rank, Length) == (other.Rank, other.Length);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Rank, Length);
}
