using System.Globalization;
using System.Text;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Input;

/// <summary>Reads a weight from a cell. Whatever depends on a locale is refused, since 1,234 and 1.234 each have two meanings.</summary>
internal static class WeightText
{
    private const NumberStyles AnyNumber = NumberStyles.Float | NumberStyles.AllowParentheses;

    public static bool TryParse(ReadOnlySpan<byte> cell, out long weight)
    {
        // Programs that hold numbers as floats write 12.0 or 12,00. Only three zeros could be thousands.
        ReadOnlySpan<byte> whole = Padding.Trim(cell) switch
        {
            [.. var digits, (byte)'.' or (byte)',', (byte)'0'] => digits,
            [.. var digits, (byte)'.' or (byte)',', (byte)'0', (byte)'0'] => digits,
            var text => text,
        };
        return long.TryParse(whole, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out weight) ? weight >= 0 : TryParseScientific(Padding.Trim(cell), out weight);
    }

    /// <summary>Why a cell is no weight. The complaint completes "FILE line N ...".</summary>
    public static string Complaint(ReadOnlySpan<byte> cell)
    {
        string text = Encoding.UTF8.GetString(cell).Trim().Replace('\u2212', '-');
        if (text.Length == 0)
        {
            return "has no weight; fill the cell, with 0 if need be";
        }

        string[] groups = text.Split('.', ',', ' ', '\'', '\u2019', '\u00A0', '\u202F');
        bool isNumber = double.TryParse(text.Replace(',', '.'), AnyNumber, CultureInfo.InvariantCulture, out double number) && text.Any(char.IsAsciiDigit);
        string fault =
            isNumber && number < 0 ? "is negative; give a whole number from 0 up"
            : groups is [{ Length: >= 1 and <= 3 } and not "0", .., { Length: 3 }] && groups.All(group => group.All(char.IsAsciiDigit))
                ? "has a mark that may part thousands or start a fraction; write a whole number in digits alone"
            : !isNumber ? "is not a number; give a whole number in digits alone, or another --weight-column"
            : number >= long.MaxValue ? $"is too large; scale the weights down until their total is at most {long.MaxValue}"
            : !double.IsInteger(number) ? "is fractional; round the weights, or scale them up to whole numbers"
            : "is not in plain digits, and may have been rounded; write a whole number in digits alone";
        return $"has the weight {Units.Quote(cell)}, which {fault}";
    }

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
}
