namespace HighPerfPrefix.Cli.Options;

/// <summary>The URLs among a command's arguments.</summary>
internal static class Urls
{
    private const string AfterScheme = "://";

    /// <summary>Anything else is a path, and never leads to a request.</summary>
    public static bool IsOne(string operand) =>
        operand.StartsWith("http://", StringComparison.Ordinal) || operand.StartsWith("https://", StringComparison.Ordinal);

    /// <summary>Drops the passwords and queries from an error, which may quote any argument, such as one in the wrong place.</summary>
    public static string HideSecrets(string sentence, string[] arguments)
    {
        // One URL may be the start of another.
        foreach (string argument in arguments.OrderByDescending(argument => argument.Length))
        {
            if (argument.IndexOf(AfterScheme, StringComparison.Ordinal) is >= 0 and int start && argument.AsSpan(start).ContainsAny("?#@"))
            {
                string shown = Uri.TryCreate($"http{argument[start..]}", UriKind.Absolute, out Uri? url) ? url.Authority + url.AbsolutePath : "...";
                sentence = sentence.Replace(argument[start..], AfterScheme + shown, StringComparison.Ordinal);
            }
        }

        return sentence;
    }
}
