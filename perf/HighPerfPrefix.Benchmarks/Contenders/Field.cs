using HighPerfPrefix.Benchmarks.Comparison;
using HighPerfPrefix.Benchmarks.Corpora;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Contenders;

/// <summary>The contenders over one set of keys. Only those with a selected row are built.</summary>
internal sealed class Field : IDisposable
{
    private readonly List<Contender> _contenders;
    private readonly PackedStrings _keys;

    /// <summary>A new peer is one more line here; a new engine joins by itself.</summary>
    public Field(PackedStrings keys, string directory, Func<string, bool> isSelected, ExternalFiles? external = null)
    {
        _keys = keys;
        ExternalProgram[] programs =
        [
            .. ExternalProgram.All.Where(program => external is not null && program.CanRun(external) && program.RowNames.Any(isSelected)),
        ];
        bool IsNeeded(string name) =>
            IndexContender.RowsOf(name).Any(isSelected) || programs.Any(program => !program.IsPeer && name == IndexContender.NameOf(program.Engine));
        _contenders =
        [
            .. IndexContender.Names.Where(IsNeeded).Select(name => new IndexContender(name, keys, directory, isPiped: external is not null)),
            .. programs.Select(program => new ExternalContender(program, external!, directory)),
            .. isSelected(LuceneMap.Row) ? [new LuceneMap(keys, directory)] : (Contender[])[],
            new BinarySearch(keys),
            new SampledBinarySearch(keys),
        ];
        Operations = [.. _contenders.SelectMany(contender => contender.Operations).Where(operation => isSelected(operation.Name))];
    }

    public Operation[] Operations { get; }

    /// <summary>The contenders' sizes, and the times of their builds.</summary>
    public IEnumerable<Figure> Costs(string input) =>
    [
        .. _contenders.SelectMany(contender => contender.Sizes).Select(size => new Figure(Metric.BitsPerKey, size.Name, input, 8.0 * size.Bytes / _keys.Count)),
        .. from build in _contenders.Select(contender => contender.BuildTime).OfType<(Metric Metric, string Name, double Seconds)>()
           select new Figure(build.Metric, build.Name, input, build.Seconds),
    ];

    /// <summary>The bytes per query that the piped rows allocate. A first round makes what is made once.</summary>
    public IEnumerable<(string Row, double Bytes)> Allocations(QuerySet queries, Func<string, bool> isWanted) =>
        from operation in _contenders.SelectMany(contender => contender.UnpipedOperations)
        where isWanted(operation.Name)
        let first = operation.Time(queries)
        select (operation.Name, operation.Time(queries).AllocatedBytes!.Value);

    /// <summary>Answers the queries again over a counting store, and gives the reads per query of each row that has a store.</summary>
    public IEnumerable<(string Row, double Reads)> KeyReads(QuerySet queries, Func<string, bool> isWanted)
    {
        var store = new CountingKeys(_keys);
        foreach (Operation operation in _contenders.SelectMany(contender => contender.OperationsOver(store)).Where(operation => isWanted(operation.Name)))
        {
            long before = store.Reads;
            operation.Time(queries);
            yield return (operation.Name, (double)(store.Reads - before) / queries.Count);
        }
    }

    public void Dispose() => _contenders.ForEach(contender => contender.Dispose());
}
