using System.CommandLine;
using HighPerfPrefix.Catalogs;
using HighPerfPrefix.Cli.Options;

namespace HighPerfPrefix.Cli.Query;

/// <summary>A command whose first argument is an index to open.</summary>
internal abstract class IndexCommand : Subcommand
{
    private readonly Argument<string> _index = new("INDEX") { Description = "An index, as hpprefix build writes it: a file, or an http or https URL." };
    private readonly KeysFromOption _keysFrom = new();
    private readonly ReadingOptions _reading = new();

    protected IndexCommand(string name, string description)
        : base(name, description)
    {
        Add(_index);
        Add(_keysFrom);
        Array.ForEach(_reading.All, Add);
    }

    public sealed override int Run(ParseResult parsed, Shell shell)
    {
        FileOperand operand = OperandOf(parsed);
        if (operand.Url is not null && parsed.Has(_keysFrom))
        {
            throw new CommandException($"{operand} is remote, so any text file of its keys must lie beside it; leave out --keys-from, or download the index.");
        }

        SidecarText? text = operand.Url is null ? _keysFrom.Read(parsed, _reading) : null;
        return _reading.Use([operand], parsed, shell, opener => Dispatch(opener.Open(operand, text), parsed, shell), keysHaveUrl: text is { Path: null });
    }

    protected abstract int Run(PrefixIndex index, ParseResult parsed, Shell shell);

    protected virtual int Run(PrefixTable table, ParseResult parsed, Shell shell) =>
        throw new CommandException($"{OperandOf(parsed)} is a table, which {Name} cannot read; use count-rows, or make an index with build --column.");

    protected virtual int Run(Suggester suggester, ParseResult parsed, Shell shell) =>
        throw new CommandException($"{OperandOf(parsed)} is a suggester, which {Name} cannot read; use suggest, or make an index with build.");

    protected virtual bool NeedsKeys(ParseResult parsed) => true;

    protected virtual bool NeedsWeights(ParseResult parsed) => false;

    protected virtual bool NeedsValues(ParseResult parsed) => false;

    protected FileOperand OperandOf(ParseResult parsed) => FileOperand.Of(parsed.Operands(_index)[0]);

    private int Dispatch(StoredStructure file, ParseResult parsed, Shell shell)
    {
        if (file is not PrefixIndex index)
        {
            return file is PrefixTable table ? Run(table, parsed, shell) : Run((Suggester)file, parsed, shell);
        }

        FileOperand operand = OperandOf(parsed);
        bool isSidecar = FileKinds.Of(index.File) == FileKind.Sidecar;
        if (!isSidecar && parsed.Has(_keysFrom))
        {
            throw new CommandException($"{operand} is not an index of one external text file; leave out --keys-from, or build it with --keys external.");
        }

        RequireParts(operand, index, parsed);
        try
        {
            return Run(index, parsed, shell);
        }
        catch (FileNotFoundException missing) when (isSidecar)
        {
            throw new CommandException(
                $"{missing.FileName}, which holds the keys of {operand}, does not exist; put it back, or say where it is with --keys-from.");
        }
    }

    /// <summary>It does not ask for <see cref="PrefixIndex.Info"/>, which opens every shard of a remote manifest.</summary>
    private void RequireParts(FileOperand operand, PrefixIndex index, ParseResult parsed)
    {
        string? lack =
            NeedsKeys(parsed) && !index.HasKeys ? $"keys, which {Name} needs; build it again with --keys embed, or use locate --weak"
            : NeedsWeights(parsed) && !index.HasWeights ? $"weights, which {Name} needs; build it again with --weight-column, --counts or --count-duplicates"
            : NeedsValues(parsed) && !index.HasValues ? "values; build it again with --value-column"
            : null;
        if (lack is not null)
        {
            throw new CommandException($"{operand} holds no {lack}.");
        }
    }
}
