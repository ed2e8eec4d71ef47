using System.Runtime.InteropServices;
using System.Text;
using HighPerfPrefix.Cli.Input.Tables;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Input;

/// <summary>The conditions of one query, read from the form COLUMN=PREFIX, on a table with these column names. It is reused.</summary>
internal sealed class Conditions(string table, string[] names)
{
    // A table from an input with no header is named by that input's numbers, which places in the table would contradict.
    private readonly bool _takesPlaces = names.All(name => new Column(name).Number is null);
    private readonly int _mostSignsInName = names.Max(name => name.AsSpan().Count('='));
    private readonly List<int> _columns = [];
    private readonly LineBatch _prefixes = new();

    public ReadOnlySpan<int> Columns => CollectionsMarshal.AsSpan(_columns);

    public KeyBatch Prefixes => _prefixes.Keys;

    /// <summary>Starts a query with the conditions that the arguments give.</summary>
    public void Reset(string[] arguments)
    {
        _columns.Clear();
        _prefixes.Reset();
        if (Array.Find(arguments, argument => !TryAdd(Encoding.UTF8.GetBytes(argument))) is string mistake)
        {
            throw Refusal(Units.Quote(mistake));
        }
    }

    /// <summary>Adds the conditions on one line, which tabs part.</summary>
    public void Add(LineBatch batch, int line)
    {
        foreach (Range field in batch[line].Split((byte)'\t'))
        {
            ReadOnlySpan<byte> condition = batch[line][field];
            if (!Padding.Trim(condition).IsEmpty && !TryAdd(condition))
            {
                throw Refusal($"{Units.Quote(condition)} on {batch.Source} line {batch.LineOf(line)}");
            }
        }
    }

    private bool TryAdd(ReadOnlySpan<byte> condition)
    {
        // Both a name and a prefix may hold an equals sign. Trying every one would take quadratic time.
        for (int sign = -1, tried = 0; tried <= _mostSignsInName && condition[(sign + 1)..].IndexOf((byte)'=') is >= 0 and int next; tried++)
        {
            sign += next + 1;
            if (Find(new Column(Encoding.UTF8.GetString(condition[..sign]))) is [int column])
            {
                _columns.Add(column);
                _prefixes.Add(condition[(sign + 1)..]);
                return true;
            }
        }

        return false;
    }

    private int[] Find(Column column) =>
        Array.IndexOf(names, column.Text) is >= 0 and int named ? [named] : column.Number is null || _takesPlaces ? column.FindIn(names) : [];

    private CommandException Refusal(string condition) =>
        new($"{condition} is not a condition on a column of {table}; write COLUMN=PREFIX, with one of the columns {Units.List(names)}.");
}
