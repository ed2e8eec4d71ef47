using System.Globalization;
using System.Text;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Input;

/// <summary>The numbers that an input may hold as weights.</summary>
internal enum WeightRange
{
    /// <summary>An index's weights: whole numbers from 0 up.</summary>
    Counts,

    /// <summary>What may be added to those: any whole number.</summary>
    Whole,

    /// <summary>A suggester's weights: any finite number.</summary>
    Any,
}

/// <summary>
/// Reads a weight in any spelling that has one meaning. 1,234 and 1.234 each have two, and are refused unless the user
/// has said which mark parts thousands.
/// </summary>
internal sealed class WeightText(char? thousands = null, WeightRange range = WeightRange.Counts)
{
    private const NumberStyles AnyNumber = NumberStyles.Float | NumberStyles.AllowParentheses;
    private const string Negative = "is negative; give a whole number from 0 up";
    private const string Fractional = "is fractional; round the weights, or scale them up to whole numbers";
    private const string NotFinite = "is not a finite number; give one such as 12 or 0.5";

    private static readonly string TooLarge = $"is too large; scale the weights down until their total is at most {long.MaxValue}";

    private bool TakesAnyNumber => range == WeightRange.Any;

    private long Least => range == WeightRange.Whole ? -long.MaxValue : 0;

    public static bool IsDigits(ReadOnlySpan<byte> text) => !text.IsEmpty && !text.ContainsAnyExceptInRange((byte)'0', (byte)'9');

    /// <summary>Whether a text was meant as a number, be it a weight or not.</summary>
    public static bool LooksLikeNumber(ReadOnlySpan<byte> text) =>
        text.ContainsAnyInRange((byte)'0', (byte)'9') && !Decode(text).Any(character => char.IsLetter(character) && character is not ('e' or 'E'));

    public bool TryParse(ReadOnlySpan<byte> cell, out Weight weight)
    {
        bool isWhole = TryParseWhole(Padding.Trim(cell), out long whole);
        weight = isWhole ? new Weight(whole, whole) : new Weight(0, TakesAnyNumber ? NumberIn(Decode(cell)) : double.NaN);
        return double.IsFinite(weight.Number);
    }

    /// <summary>Reads a number of JSON, in which a point always starts a fraction and an exponent hides no rounding.</summary>
    public bool TryParseNumber(ReadOnlySpan<byte> number, out Weight weight)
    {
        bool isWhole = long.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out long whole) && whole >= Least;
        weight = isWhole ? new Weight(whole, whole) : new Weight(0, TakesAnyNumber ? double.Parse(number, CultureInfo.InvariantCulture) : double.NaN);
        return double.IsFinite(weight.Number);
    }

    /// <summary>Why a number of JSON is no weight, as <see cref="Complaint"/> tells of a text.</summary>
    public string NumberComplaint(ReadOnlySpan<byte> number)
    {
        double value = double.Parse(number, CultureInfo.InvariantCulture);
        string fault = TakesAnyNumber ? NotFinite : value < 0 && Least == 0 ? Negative : Math.Abs(value) >= long.MaxValue ? TooLarge : Fractional;
        return $"has the weight {Units.Quote(number)}, which {fault}";
    }

    /// <summary>Why a cell is no weight. The complaint completes "FILE line N ...".</summary>
    public string Complaint(ReadOnlySpan<byte> cell)
    {
        string text = Decode(cell);
        if (text.Length == 0)
        {
            return "has no weight; fill the cell, with 0 if need be";
        }

        (string Whole, string Fraction)? parts = Split(text);
        string plain = parts is var (whole, fraction) ? $"{whole}.{fraction}" : text.Replace(',', '.');
        bool isNumber = double.TryParse(plain, AnyNumber, CultureInfo.InvariantCulture, out double number) && text.Any(char.IsAsciiDigit);
        string fault =
            isNumber && number < 0 && range == WeightRange.Counts ? Negative
            : thousands is null && HasTwoMeanings(text.TrimStart('+', '-'))
                ? $"has a mark that may part thousands or start a fraction; add --thousands '{text[^4]}' if it parts thousands, " +
                    $"or --thousands '{(text[^4] == ',' ? '.' : ',')}' if it starts a fraction"
            : parts is null && thousands is not null && new WeightText().Split(text) is not null
                ? $"does not fit --thousands '{thousands}'; write every weight in one way, or give the other mark"
            : TakesAnyNumber ? NotFinite
            : !isNumber ? "is not a number; give a whole number in digits alone"
            : Math.Abs(number) >= long.MaxValue ? TooLarge
            : parts is not null || !double.IsInteger(number) ? Fractional
            : "is not in plain digits, and may have been rounded; write a whole number in digits alone";
        return $"has the weight {Units.Quote(cell)}, which {fault}";
    }

    // Every kind of space becomes a plain one, and so for the apostrophe and the minus.
    private static string Decode(ReadOnlySpan<byte> cell) => string.Concat(Encoding.UTF8.GetString(cell).Select(character => character switch
    {
        '\u2019' => '\'',
        '\u2212' => '-',
        _ => char.GetUnicodeCategory(character) == UnicodeCategory.SpaceSeparator ? ' ' : character,
    })).Trim(' ', '\t');

    private static bool IsDigits(string text) => text.Length > 0 && text.All(char.IsAsciiDigit);

    private static bool HasTwoMeanings(string text) =>
        text.Split('.', ',') is [{ Length: <= 3 } high and not "0", { Length: 3 } low] && IsDigits(high) && IsDigits(low);

    // Thousands come in threes. India puts pairs above the first three, as in 12,34,567.
    private static bool AreGroups(string[] groups) =>
        groups is [string first, .. string[] middle, { Length: 3 }] && groups.All(IsDigits) && first != "0"
        && ((first.Length <= 3 && middle.All(group => group.Length == 3)) || (first.Length <= 2 && middle.All(group => group.Length == 2)));

    // 1.740E+03 gives every digit of its number, whereas 1.7E+03 may be a spreadsheet's rounding.
    private static bool TryParseScientific(ReadOnlySpan<byte> text, out long weight)
    {
        weight = 0;
        if (text is not [>= (byte)'1' and <= (byte)'9', (byte)'.' or (byte)',', .. var rest] || rest.IndexOfAny("Ee"u8) is not (> 0 and int decimals))
        {
            return false;
        }

        return int.TryParse(rest[(decimals + 1)..], NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int exponent)
            && exponent >= 0 && exponent <= decimals && !rest[exponent..decimals].ContainsAnyExcept((byte)'0')
            && long.TryParse([text[0], .. rest[..exponent]], NumberStyles.None, CultureInfo.InvariantCulture, out weight);
    }

    private double NumberIn(string text)
    {
        string plain = Split(text) is var (whole, fraction) ? $"{whole}.{fraction}" : HasTwoMeanings(text.TrimStart('+', '-')) ? "" : text.Replace(',', '.');
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;
    }

    private bool TryParseWhole(ReadOnlySpan<byte> cell, out long weight)
    {
        if (long.TryParse(cell, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out weight))
        {
            return weight >= Least;
        }

        return TryParseScientific(cell, out weight)
            || (Split(Decode(cell)) is var (whole, fraction) && !fraction.AsSpan().ContainsAnyExcept('0')
                && long.TryParse(whole, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out weight) && weight >= Least);
    }

    // The sign and digits before a number's fraction, and the digits of that. Null if the text is no number, or could be two.
    private (string Whole, string Fraction)? Split(string text)
    {
        string sign = text is ['+' or '-', ..] ? text[..1] : "";
        string number = text[sign.Length..];
        if (thousands is null && HasTwoMeanings(number))
        {
            return null;
        }

        // A mark that occurs twice cannot start a fraction.
        int point = number.AsSpan().LastIndexOfAny('.', ',');
        bool hasFraction = point >= 0 && number[point] != thousands && number.IndexOf(number[point], StringComparison.Ordinal) == point;
        (string whole, string fraction) = hasFraction ? (number[..point], number[(point + 1)..]) : (number, "0");
        if (whole.AsSpan().IndexOfAny(" '.,") is >= 0 and int mark)
        {
            string[] groups = whole.Split(whole[mark]);
            bool mayPartThousands = whole[mark] is ' ' or '\'' || whole[mark] == (thousands ?? whole[mark]);
            whole = mayPartThousands && AreGroups(groups) ? string.Concat(groups) : "";
        }

        return IsDigits(whole) && IsDigits(fraction) ? (sign + whole, fraction) : null;
    }
}
