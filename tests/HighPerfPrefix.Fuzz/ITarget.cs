namespace HighPerfPrefix.Fuzz;

/// <summary>Something to fuzz. It has a folder of its own for files.</summary>
internal interface ITarget
{
    /// <summary>Returns inputs to start from, and writes any files that they need.</summary>
    IEnumerable<byte[]> CreateSeeds();

    /// <summary>Throws if the input does harm.</summary>
    void Run(byte[] input);
}
