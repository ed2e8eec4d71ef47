namespace HighPerfPrefix.Stores.Http;

/// <summary>
/// Decides how much a walk fetches at a time, from how close together its reads have been. Each block that it reads earns credit,
/// and each that it passes over spends some. So a scan soon makes large requests, and a walk that leaps fetches single blocks.
/// </summary>
internal struct ReadAhead
{
    /// <summary>Fetching 128 KiB that nobody needs costs about as much as another request.</summary>
    private const int BlocksPerRequest = 32;

    private const int Growth = 4;

    private long _lastBlock;
    private long _credit;
    private long _lastWindowBlocks;
    private bool _wentBack;

    public void NoteRead(long block)
    {
        if (block != _lastBlock)
        {
            _credit = Math.Clamp(_credit + BlocksPerRequest - Math.Abs(block - _lastBlock), 0, HttpKeyStore.MaxWindowBlocks);
            _lastBlock = block;
        }
    }

    /// <summary>The blocks of the next window. Windows grow by steps, so a short scan fetches little past its end.</summary>
    public long NextWindowBlocks(bool goesBack)
    {
        long most = goesBack == _wentBack ? Growth * _lastWindowBlocks : 1;
        _wentBack = goesBack;
        return _lastWindowBlocks = Math.Max(Math.Min(_credit, most), 1);
    }
}
