namespace HighPerfPrefix.Benchmarks.Applications;

/// <summary>Makes typos, and counts them by the textbook's table.</summary>
internal static class Typing
{
    /// <summary>Real ones, from codespell. A line is <c>typed->meant, meant</c>.</summary>
    public const string Misspellings = "/usr/lib/python3/dist-packages/codespell_lib/data/dictionary.txt";

    /// <summary>Each typo is of a random kind at a random place. A new letter is one of the text's own.</summary>
    public static string WithTypos(string text, int typos, Random random)
    {
        List<char> letters = [.. text];
        for (int made = 0; made < typos && letters.Count > 1; made++)
        {
            (int place, char other) = (random.Next(letters.Count - 1), text[random.Next(text.Length)]);
            (char first, char second) = (letters[place], letters[place + 1]);
            char[] replacement = random.GetItems<char[]>([[second], [other, second], [first, other, second], [second, first]], 1)[0];
            letters.RemoveRange(place, 2);
            letters.InsertRange(place, replacement);
        }

        return new string([.. letters]);
    }

    public static int Distance(string left, string right)
    {
        int width = right.Length + 1;
        Span<int> table = stackalloc int[(left.Length + 1) * width];
        for (int i = 0, cell = 0; i <= left.Length; i++)
        {
            for (int j = 0; j <= right.Length; j++, cell++)
            {
                table[cell] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(table[cell - 1], table[cell - width]) + 1, table[cell - width - 1] + (left[i - 1] == right[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && left[i - 1] == right[j - 2] && left[i - 2] == right[j - 1])
                {
                    table[cell] = Math.Min(table[cell], table[cell - (2 * width) - 2] + 1);
                }
            }
        }

        return table[^1];
    }
}
