namespace HighPerfPrefix.Cli.Input;

/// <summary>One input, read as lines or as the rows of a table.</summary>
internal interface IBatchReader : IDisposable
{
    /// <summary>Whether <c>--skip-lines</c> has passed over more than a title, and left nothing. It is known at the end.</summary>
    bool IsSkippedWhole => false;

    /// <summary>The names of a table's chosen columns, once a read has found them.</summary>
    string[]? Names => null;

    /// <summary>Refills a batch. Returns false at the end.</summary>
    bool Read(LineBatch batch);
}
