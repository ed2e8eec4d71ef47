using HighPerfPrefix.Benchmarks.Corpora;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Contenders;

/// <summary>The contenders over one set of keys. Only those with a selected row are built.</summary>
internal sealed class Field : IDisposable
{
    private readonly List<Contender> _contenders;
    private readonly int _keyCount;

    /// <summary>A new peer is one more line here; a new engine joins by itself.</summary>
    public Field(PackedStrings keys, string indexDirectory, Func<string, bool> isSelected, ExternalFiles? external = null)
    {
        _keyCount = keys.Count;
        ExternalProgram[] programs =
            [.. ExternalProgram.All.Where(program => File.Exists(external?.PathOf(program)) && program.Rows.Select(program.NameOf).Any(isSelected))];
        bool IsNeeded(IndexEngine engine) => IndexContender.RowsOf(engine).Any(isSelected) || (engine == IndexEngine.Blocked && programs is not []);
        _contenders =
        [
            .. Enum.GetValues<IndexEngine>().Where(IsNeeded).Select(engine => new IndexContender(keys, engine, indexDirectory)),
            .. IndexContender.RowsOf(IndexContender.Compressed).Any(isSelected) ? [IndexContender.OverCompressedKeys(keys, indexDirectory)] : (Contender[])[],
            .. programs.Select(program => new ExternalContender(program, external!, indexDirectory)),
            new BinarySearch(keys),
            new SampledBinarySearch(keys),
        ];
        Operations = [.. _contenders.SelectMany(contender => contender.Operations).Where(operation => isSelected(operation.Name))];
    }

    public Operation[] Operations { get; }

    /// <summary>The contenders' sizes, and the times of the builds that this process ran.</summary>
    public IEnumerable<Figure> Costs(string input) =>
    [
        .. _contenders.SelectMany(contender => contender.Sizes).Select(size => new Figure(Metric.BitsPerKey, size.Name, input, 8.0 * size.Bytes / _keyCount)),
        .. from build in _contenders.Select(contender => contender.BuildTime).OfType<(Metric Metric, string Name, double Seconds)>()
           select new Figure(build.Metric, build.Name, input, build.Seconds),
    ];

    public void Dispose() => _contenders.ForEach(contender => contender.Dispose());
}
