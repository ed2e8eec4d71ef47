using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Format;

namespace HighPerfPrefix.Cli.Edit;

/// <summary>What an edit does with the keys or entries that its rows name.</summary>
internal enum RowAction
{
    /// <summary>The rows have no weights, so the file's own stay.</summary>
    Add,

    /// <summary>The weight becomes that of the last row.</summary>
    SetLast,

    /// <summary>The weight becomes the sum of the rows'.</summary>
    SetSum,

    /// <summary>The weight grows by that sum.</summary>
    Increment,

    Remove,
}

/// <summary>The input of an edit, held until the lock is taken. Rows with one name become one, so a long log of few keys takes little memory.</summary>
internal abstract class EditRows(EditedFile file, RowAction action, Warnings warnings) : IKeySink
{
    /// <summary>About what holding a row takes beside its bytes.</summary>
    private const int BytesPerRow = 100;

    private long _bytes;

    /// <summary>How many keys or entries the rows name.</summary>
    public abstract int Count { get; }

    public WeightRange WeightRange =>
        file.IsSuggester || action == RowAction.Remove ? WeightRange.Any : action == RowAction.Increment ? WeightRange.Whole : WeightRange.Counts;

    protected EditedFile File => file;

    protected RowAction Action => action;

    protected Warnings Warnings => warnings;

    protected LookAlikes LookAlikes { get; } = new(file.Path, warnings);

    protected bool Sums => action is RowAction.SetSum or RowAction.Increment;

    /// <summary>Gets ready for the rows, given the names of the chosen columns if the input has shown them.</summary>
    public virtual IKeySink Start(string[]? names, bool trims) => this;

    public void Add(KeyBatch keys)
    {
        for (int i = 0; i < keys.Count; i++)
        {
            Add(keys[i], weight: null, value: [], details: default);
        }
    }

    public abstract void Add(ReadOnlySpan<byte> key, Weight? weight, ReadOnlySpan<byte> value, Details details);

    public abstract string Complaint(ReadOnlySpan<byte> key);

    public abstract void ApplyTo(FileEditor editor, CancellationToken cancellationToken);

    /// <summary>Warns if the commit made keys or entries that lack what the file's others have.</summary>
    public void Review(CommitSummary summary)
    {
        if (summary.Added > 0 && action != RowAction.Remove && Lacks().ToArray() is [_, ..] lacks)
        {
            warnings.Add(
                Doubt.MissingColumn,
                $"{Units.Count(summary.Added, $"new {file.Noun}")} got {string.Join(" and ", lacks.Select(lack => lack.Default))}; " +
                $"to set that, add the rows with {string.Join(" and ", lacks.Select(lack => lack.Option))}.");
        }
    }

    /// <summary>What a new key or entry gets for want of a column, and the option that names that column.</summary>
    protected abstract IEnumerable<(string Default, string Option)> Lacks();

    /// <summary>Counts a row with a new name.</summary>
    protected void Hold(long bytes)
    {
        if ((_bytes += bytes + BytesPerRow) > CommitLog.MaxBytes)
        {
            throw new CommandException($"The input is too large for one commit, which is full after {Units.Count(Count, file.Noun)}; split it, or build anew.");
        }
    }

    /// <summary>A build would have summed the two, or kept both.</summary>
    protected void WarnOfSecondWeight(ReadOnlySpan<byte> key, Details details)
    {
        if (action == RowAction.SetLast && !warnings.Has(Doubt.RepeatedKey))
        {
            warnings.Add(
                Doubt.RepeatedKey,
                $"{details.Place} gives {Units.Quote(key)} another weight, and the last one was kept; add --sum-duplicates if they should add up.");
        }
    }
}
