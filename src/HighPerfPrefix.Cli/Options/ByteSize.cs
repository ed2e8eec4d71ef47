using System.CommandLine;
using System.Globalization;

namespace HighPerfPrefix.Cli.Options;

/// <summary>Sizes as the GNU tools read them: K, M, G and T are powers of 1024, as are KiB and so on, and KB and so on are powers of 1000.</summary>
internal static class ByteSize
{
    public static Option<long?> Option(string name, string description) => new(name)
    {
        Description = description,
        HelpName = "SIZE",
        CustomParser = result =>
        {
            long? bytes = Parse(result.Tokens[0].Value);
            if (bytes is null)
            {
                result.AddError($"{name} takes a size such as 4096, 64K or 2G, not '{result.Tokens[0].Value}'");
            }

            return bytes;
        },
    };

    public static long? Parse(string text)
    {
        ReadOnlySpan<char> unit = text.ToUpperInvariant().AsSpan().TrimStart("0123456789.");
        double? scale = unit.TrimStart(' ') switch
        {
            "" or "B" => 1,
            [char prefix, .. var suffix] when "KMGT".IndexOf(prefix) is >= 0 and int power && suffix is "" or "IB" or "B" =>
                Math.Pow(suffix is "B" ? 1000 : 1024, power + 1),
            _ => null,
        };
        return scale is not null
            && double.TryParse(text.AsSpan(..^unit.Length), NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double number)
            ? long.CreateSaturating(number * scale.Value)
            : null;
    }
}
