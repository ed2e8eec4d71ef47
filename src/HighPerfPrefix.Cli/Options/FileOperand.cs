namespace HighPerfPrefix.Cli.Options;

/// <summary>An index, a table or a suggester that a command reads.</summary>
/// <param name="Name">Its path, or its URL with no password or query, which is what messages show.</param>
/// <param name="Url">Null for a path.</param>
internal sealed record FileOperand(string Name, Uri? Url)
{
    /// <summary>Null stands for standard input.</summary>
    public static FileOperand Of(string? operand)
    {
        if (operand is null)
        {
            throw new CommandException("An index or table is not read in order, so it cannot come from standard input; name its file or its URL.");
        }

        return !Urls.IsOne(operand) ? new(operand, Url: null)
            : Uri.TryCreate(operand, UriKind.Absolute, out Uri? url) ? new(RemoteFile.FromUrl(url).ToString(), url)
            : throw new CommandException("The URL of the file is not valid; check its host and port, and percent-encode any password.");
    }

    public override string ToString() => Name;
}
