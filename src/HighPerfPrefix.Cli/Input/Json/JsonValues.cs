using System.Text.Json;

namespace HighPerfPrefix.Cli.Input.Json;

/// <summary>Turns the JSON of a value into the text of a cell, which is never longer.</summary>
internal static class JsonValues
{
    /// <summary>Fails for a string that is not text, such as one with half of a surrogate pair.</summary>
    public static bool TryUnescape(in Utf8JsonReader json, Span<byte> text, out int length)
    {
        try
        {
            length = json.CopyString(text);
            return true;
        }
        catch (InvalidOperationException)
        {
            length = 0;
            return false;
        }
    }

    /// <summary>Drops the white space between tokens, so that indenting changes no value and a value prints on one line.</summary>
    public static int Compact(ReadOnlySpan<byte> json, Span<byte> text)
    {
        int length = 0;
        bool isInString = false, isEscaped = false;
        foreach (byte next in json)
        {
            if (isInString || next > ' ')
            {
                text[length++] = next;
            }

            isInString ^= next == '"' && !isEscaped;
            isEscaped = next == '\\' && !isEscaped;
        }

        return length;
    }
}
