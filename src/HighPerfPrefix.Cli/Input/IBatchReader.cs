namespace HighPerfPrefix.Cli.Input;

/// <summary>One input, read as lines or as the rows of a table.</summary>
internal interface IBatchReader : IDisposable
{
    /// <summary>Refills a batch. Returns false at the end.</summary>
    bool Read(LineBatch batch);
}
