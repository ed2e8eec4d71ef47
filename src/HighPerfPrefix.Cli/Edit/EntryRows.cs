using System.Text;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Input.Tables;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Suggestions;

namespace HighPerfPrefix.Cli.Edit;

/// <summary>The rows of an edit to a suggester. An entry keeps each detail for which the input has no column.</summary>
internal sealed class EntryRows(EditedFile file, RowAction action, DetailColumns columns, Warnings warnings) : EditRows(file, action, warnings)
{
    // By name, with the value in Latin-1.
    private readonly Dictionary<(string Text, string Value), SuggesterEntry> _entries = [];
    private EntryReader? _reader;
    private string[] _fields = [];
    private bool _isWeighted;

    public override int Count => _entries.Count;

    private string[] OwnFields => File.Rules!.FilterFields;

    public override IKeySink Start(string[]? names, bool trims)
    {
        DetailColumns used = Action == RowAction.Remove ? new([], [], [], Separator: null) : columns;

        // With no names there are no rows, and a column's number says nothing of its field.
        _fields = names is null ? used.FilterFields(names) : used.FilterFields([.. used.FilterFields(names).Select(OwnField)]);
        _reader = new EntryReader(used, _fields, trims, Warnings);
        return this;
    }

    public override void Add(ReadOnlySpan<byte> key, Weight? weight, ReadOnlySpan<byte> value, Details details)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(key.Length, SuggesterBuilder.MaxTextLength, nameof(key));
        SuggesterEntry entry = _reader!.Read(key, weight, value, details);
        (string, string) name = (entry.Text, Encoding.Latin1.GetString(value));
        if (!_entries.TryGetValue(name, out SuggesterEntry? earlier))
        {
            IEnumerable<string> texts = entry.Aliases.Concat(entry.Keywords).Concat(entry.Filters.Select(filter => filter.Value));
            Hold(key.Length + value.Length + texts.Sum(text => (long)text.Length));
        }
        else if (earlier.Weight != entry.Weight)
        {
            WarnOfSecondWeight(key, details);
        }

        _entries[name] = earlier is not null && Sums ? Sum(earlier, entry) : entry;
    }

    public override string Complaint(ReadOnlySpan<byte> key) => SuggesterSink.TooLong(key);

    public override void ApplyTo(FileEditor editor, CancellationToken cancellationToken)
    {
        var entries = (SuggesterEditor)editor;
        using Suggester before = entries.Snapshot();

        // A build with no weights gives every entry 1.
        _isWeighted = Action == RowAction.Add && before.Suggest("", new SuggestOptions { Limit = 1 }, cancellationToken) is [{ Weight: not 1 }];
        foreach (SuggesterEntry entry in _entries.Values)
        {
            cancellationToken.ThrowIfCancellationRequested();
            LookAlikes.Check(Encoding.UTF8.GetBytes(entry.Text), spelling => Has(before, spelling, entry.Value));
            if (Action == RowAction.Remove)
            {
                entries.Remove(entry.Text, entry.Value.Span);
            }
            else
            {
                entries.Add(entry, old => Weigh(old, entry.Weight), extra => HasNoColumn(extra, before.FilterFields));
            }
        }
    }

    protected override IEnumerable<(string Default, string Option)> Lacks()
    {
        if (_isWeighted)
        {
            yield return ("the weight 1", "--weight-column");
        }

        if (OwnFields.Except(_fields).ToArray() is [_, ..] missing)
        {
            yield return ($"nothing to filter by in {Units.List(missing)}", "--filter-column");
        }
    }

    private static bool Has(Suggester suggester, byte[] text, ReadOnlyMemory<byte> value)
    {
        using ReadScope scope = suggester.BeginRead();
        return suggester.Entries.Named(Encoding.UTF8.GetString(text), value.ToArray()) is not [];
    }

    /// <summary>As in a build that sums duplicates, the entry has the details of both rows.</summary>
    private static SuggesterEntry Sum(SuggesterEntry one, SuggesterEntry other) => new(one.Text, one.Weight + other.Weight)
    {
        Value = one.Value,
        Aliases = [.. one.Aliases.Union(other.Aliases)],
        Keywords = [.. one.Keywords.Union(other.Keywords)],
        Filters = [.. one.Filters.Union(other.Filters)],
    };

    private double Weigh(double? old, double given) => Action switch
    {
        RowAction.Add => old ?? given,
        RowAction.Increment => (old ?? 0) + given,
        _ => given,
    };

    private bool HasNoColumn(Extra extra, IReadOnlyList<string> fields) => extra.Kind switch
    {
        KeyKind.Filter => !_fields.Contains(fields[extra.Field]),
        KeyKind.Keyword => columns.Keywords is [],
        _ => columns.Aliases is [],
    };

    /// <summary>A header may spell a column in another case than that of the build did.</summary>
    private string OwnField(string name) => new Column(name).FindByName(OwnFields) is [int place]
        ? OwnFields[place]
        : throw new CommandException(
            $"{File.Path} has no filter column {Units.Quote(name)}{(OwnFields is [] ? "" : $", only {Units.List(OwnFields)}")}; " +
            "name the input's columns as those of its build, or build it again with this one.");
}
