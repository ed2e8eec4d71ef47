using System.CommandLine;

namespace HighPerfPrefix.Cli.Commands;

/// <summary>A command whose first argument is an index to open.</summary>
internal abstract class IndexCommand : Subcommand
{
    private readonly Argument<string> _index = new("INDEX") { Description = "An index file, as hpprefix build writes it." };
    private readonly KeysFromOptions _keysFrom = new();

    protected IndexCommand(string name, string description)
        : base(name, description)
    {
        Add(_index);
        Array.ForEach(_keysFrom.All, Add);
    }

    public sealed override int Run(ParseResult parsed, Shell shell)
    {
        string path = PathOf(parsed);
        using PrefixIndex index = _keysFrom.Open(path, parsed);
        if (NeedsKeys(parsed) && index.Info.KeyStorage == KeyStorage.None)
        {
            throw new CommandException($"{path} holds no keys, which {Name} needs; build it again with --keys embed, or use locate --weak.");
        }

        shell.Output.EndsKeysInNul = parsed.EndsKeysInNul();
        try
        {
            return Run(index, parsed, shell);
        }
        catch (FileNotFoundException missing) when (index.Info is { KeyStorage: KeyStorage.External, ShardCount: 0 })
        {
            throw new CommandException($"{missing.FileName}, which holds the keys of {path}, does not exist; put it back, or say where it is with --keys-from.");
        }
    }

    protected abstract int Run(PrefixIndex index, ParseResult parsed, Shell shell);

    protected virtual bool NeedsKeys(ParseResult parsed) => true;

    protected string PathOf(ParseResult parsed) => IndexFiles.RequireFile(parsed.Operands(_index)[0]);
}
