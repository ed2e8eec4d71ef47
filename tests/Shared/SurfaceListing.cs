namespace HighPerfPrefix.Tests.Shared;

/// <summary>A file of tests/surface, with a line for each promise that an interface makes. It only ever gains lines.</summary>
internal static class SurfaceListing
{
    public static void AssertIs(string name, IEnumerable<string> surface)
    {
        string listing = $"tests/surface/{name}.txt";
        string[] promised = File.ReadAllLines(Repository.PathOf(listing)), offered = [.. surface];
        string[] lost = [.. promised.Except(offered)], added = [.. offered.Except(promised)];
        Assert.True(lost is [], $"Programs rely on these lines of {listing}; restore what they describe:\n{string.Join('\n', lost)}");
        Assert.True(added is [], $"These are new; to promise them, add them to {listing}:\n{string.Join('\n', added)}");
    }
}
