using System.CommandLine;

namespace HighPerfPrefix.Cli.Commands;

/// <summary>A command whose first argument is an index to open.</summary>
internal abstract class IndexCommand : Subcommand
{
    private readonly Argument<string> _index = new("INDEX") { Description = "An index file, as hpprefix build writes it." };

    protected IndexCommand(string name, string description)
        : base(name, description) => Add(_index);

    public static string RequireFile(string? operand) =>
        operand ?? throw new CommandException("An index is mapped into memory, so it cannot come from standard input; name its file.");

    public static PrefixIndex Open(string path)
    {
        try
        {
            return PrefixIndex.Open(path);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or UnauthorizedAccessException or ArgumentException)
        {
            throw CommandException.CannotRead(path, error);
        }
    }

    public sealed override int Run(ParseResult parsed, Shell shell)
    {
        string path = PathOf(parsed);
        using PrefixIndex index = Open(path);
        if (NeedsKeys(parsed) && index.Info.KeyStorage == KeyStorage.None)
        {
            throw new CommandException($"{path} holds no keys, which {Name} needs; build it again with --keys embed, or use locate --weak.");
        }

        shell.Output.EndsKeysInNul = parsed.EndsKeysInNul();
        return Run(index, parsed, shell);
    }

    protected abstract int Run(PrefixIndex index, ParseResult parsed, Shell shell);

    protected virtual bool NeedsKeys(ParseResult parsed) => true;

    protected string PathOf(ParseResult parsed) => RequireFile(parsed.Operands(_index)[0]);
}
