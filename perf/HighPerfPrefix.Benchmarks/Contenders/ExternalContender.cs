using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Contenders;

/// <summary>A contender in another language, or under another kernel.</summary>
internal sealed class ExternalContender : Contender
{
    private readonly ExternalProgram _program;
    private readonly string _file;
    private readonly Pipe _pipe;

    public ExternalContender(ExternalProgram program, ExternalFiles files, string directory)
    {
        _program = program;
        (_file, double? seconds) = program.IsPeer ? files.Build(program.File!, directory) : (IndexContender.FileOf(program.Engine, directory), null);
        BuildTime = seconds is null ? null : (Metric.BuildSeconds, program.BuildRow, seconds.Value);
        _pipe = new Pipe(
            program.Name,
            program.File is null ? IndexServer.WithAvx2(_file) : new("env", [HugePageParity.ForMalloc, files.PathOf(program), _file, files.KeysFile]));
    }

    public override IEnumerable<(string, long)> Sizes => _program.IsPeer ? [(WholeSizeOf(_program.Name), new FileInfo(_file).Length)] : [];

    public override IEnumerable<Operation> Operations => _program.Rows.Select(_pipe.OperationOf);

    public override void Dispose()
    {
        _pipe.Dispose();
        base.Dispose();
    }
}
