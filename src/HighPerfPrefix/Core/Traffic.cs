namespace HighPerfPrefix;

/// <summary>What a structure has read so far, since it began to open. A mapped file counts for nothing.</summary>
/// <param name="Requests">The HTTP requests with their retries and redirects, the calls of your own reader, or the reads of a local paged file.</param>
/// <param name="Bytes">The bytes that they brought.</param>
/// <example>
/// <code>
/// using (PrefixIndex built = PrefixIndex.Build(["march", "may"], new BuildOptions { Engine = IndexEngine.Paged }))
/// {
///     built.Save("counted.hpx");
/// }
///
/// using PrefixIndex index = PrefixIndex.Open("counted.hpx");
/// Console.WriteLine(index.Traffic.Requests); // 1
/// </code>
/// </example>
public readonly record struct Traffic(long Requests, long Bytes)
{
    internal Traffic Plus(Traffic other) => new(Requests + other.Requests, Bytes + other.Bytes);
}

/// <summary>Counts traffic, from any thread.</summary>
internal sealed class TrafficMeter
{
    private long _requests;
    private long _bytes;

    public Traffic Total => new(Interlocked.Read(ref _requests), Interlocked.Read(ref _bytes));

    public void Add(int requests, int bytes)
    {
        Interlocked.Add(ref _requests, requests);
        Interlocked.Add(ref _bytes, bytes);
    }
}
