using System.Globalization;
using System.Text;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Text;

namespace HighPerfPrefix.Cli.Edit;

/// <summary>Warns of a row that misses its key only because its accents are written apart from their letters, as in file names from macOS.</summary>
internal sealed class LookAlikes(string path, Warnings warnings)
{
    private readonly Lazy<KeyFolder?> _composer = new(LoadComposer);

    /// <summary>Only a text with such an accent is looked up.</summary>
    public void Check(ReadOnlySpan<byte> text, Func<byte[], bool> isInFile)
    {
        if (!Ascii.IsValid(text) && !warnings.Has(Doubt.LookAlike) && Encoding.UTF8.GetString(text).Any(JoinsThePrevious)
            && KeyFolder.Copy(_composer.Value, text) is byte[] composed && !text.SequenceEqual(composed) && isInFile(composed) && !isInFile(text.ToArray()))
        {
            warnings.Add(
                Doubt.LookAlike,
                $"The input spells {Units.Quote(text)} with combining marks and {path} does not, so they were taken as two; " +
                "convert the input to NFC, for example with uconv -x nfc.");
        }
    }

    // The range holds Hangul's vowels and final consonants.
    private static bool JoinsThePrevious(char character) =>
        char.GetUnicodeCategory(character) == UnicodeCategory.NonSpacingMark || character is >= '\u1160' and <= '\u11FF';

    private static KeyFolder? LoadComposer()
    {
        try
        {
            return KeyFolder.For(TextFolding.NormalizeNfc);
        }
        catch (PlatformNotSupportedException)
        {
            // An edit of exact bytes must not need ICU.
            return null;
        }
    }
}
