using System.CommandLine;
using HighPerfPrefix.Catalogs;
using HighPerfPrefix.Cli.Options;

namespace HighPerfPrefix.Cli.Query;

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
        using StoredStructure file = Open(path, parsed);
        if (file is not PrefixIndex index)
        {
            return file is PrefixTable table ? Run(table, parsed, shell) : Run((Suggester)file, parsed, shell);
        }

        RequireParts(path, index.Info, parsed);
        try
        {
            return Run(index, parsed, shell);
        }
        catch (FileNotFoundException missing) when (index.Info is { KeyStorage: KeyStorage.External, ShardCount: 0 })
        {
            throw new CommandException(
                $"{missing.FileName}, which holds the keys of {path}, does not exist; put it back, or say where it is with --keys-from.");
        }
    }

    protected abstract int Run(PrefixIndex index, ParseResult parsed, Shell shell);

    protected virtual int Run(PrefixTable table, ParseResult parsed, Shell shell) =>
        throw new CommandException($"{PathOf(parsed)} is a table, which {Name} cannot read; use count-rows, or make an index with build --column.");

    protected virtual int Run(Suggester suggester, ParseResult parsed, Shell shell) =>
        throw new CommandException($"{PathOf(parsed)} is a suggester, which {Name} cannot read; use suggest, or make an index with build.");

    protected virtual bool NeedsKeys(ParseResult parsed) => true;

    protected virtual bool NeedsWeights(ParseResult parsed) => false;

    protected virtual bool NeedsValues(ParseResult parsed) => false;

    protected string PathOf(ParseResult parsed) => IndexFiles.RequireFile(parsed.Operands(_index)[0]);

    private StoredStructure Open(string path, ParseResult parsed) => IndexFiles.KindOf(path) switch
    {
        FileKind.Table => IndexFiles.OpenTable(path),
        FileKind.Suggester => IndexFiles.OpenSuggester(path),
        FileKind kind => _keysFrom.Open(path, isSidecar: kind == FileKind.Sidecar, parsed),
    };

    private void RequireParts(string path, IndexInfo info, ParseResult parsed)
    {
        string? lack =
            NeedsKeys(parsed) && info.KeyStorage == KeyStorage.None ? $"keys, which {Name} needs; build it again with --keys embed, or use locate --weak"
            : NeedsWeights(parsed) && !info.HasWeights ? $"weights, which {Name} needs; build it again with --weight-column, --counts or --count-duplicates"
            : NeedsValues(parsed) && !info.HasValues ? "values; build it again with --value-column"
            : null;
        if (lack is not null)
        {
            throw new CommandException($"{path} holds no {lack}.");
        }
    }
}
