namespace HighPerfPrefix;

/// <summary>A stage of a build.</summary>
public enum BuildPhase
{
    /// <summary>Sorting the keys, if they came out of order.</summary>
    Sorting,

    /// <summary>Writing the keys that were sorted, or compressing them.</summary>
    Writing,

    /// <summary>Finding the shape of the keys' trie. A compact build goes through this stage and the next several times.</summary>
    Indexing,

    /// <summary>Ruling out hash collisions. It starts again in the rare case that it finds one.</summary>
    Checking,
}

/// <summary>How far a build has come.</summary>
/// <param name="Phase">The current stage.</param>
/// <param name="Completed">The keys that the stage has handled.</param>
/// <param name="Total">The keys that it has to handle.</param>
/// <example>
/// <code>
/// var progress = new Progress&lt;BuildProgress>(now => Console.WriteLine($"{now.Phase}: {now.Completed} of {now.Total}"));
/// using PrefixIndex index = PrefixIndex.Build(["may", "june"], new BuildOptions { Progress = progress });
/// </code>
/// </example>
public readonly record struct BuildProgress(BuildPhase Phase, long Completed, long Total);
