namespace HighPerfPrefix;

/// <summary>What a commit did. Each key or entry that it named counts once, by how it was before and how it is after.</summary>
/// <param name="Added">Those that are new.</param>
/// <param name="Removed">Those that are gone.</param>
/// <param name="Updated">Those that stay, with another weight, value or other detail.</param>
/// <param name="Unchanged">Those that were there already, just as they were added.</param>
/// <param name="Missing">Those that were not there to remove.</param>
/// <example>
/// <code>
/// using (PrefixIndex built = PrefixIndex.Build(["march"]))
/// {
///     built.Save("summary.hpx");
/// }
///
/// using PrefixIndexEditor editor = PrefixIndexEditor.Open("summary.hpx");
/// editor.Add("march");
/// editor.Add("may");
/// CommitSummary summary = editor.Commit();
/// Console.WriteLine($"{summary.Added} {summary.Unchanged}"); // 1 1
/// </code>
/// </example>
public readonly record struct CommitSummary(long Added, long Removed, long Updated, long Unchanged, long Missing)
{
    /// <summary>Counts one more, and returns whether it must be written.</summary>
    internal static bool Count(ref CommitSummary summary, bool wasPresent, bool isPresent, bool differs)
    {
        summary = (wasPresent, isPresent) switch
        {
            (false, true) => summary with { Added = summary.Added + 1 },
            (true, false) => summary with { Removed = summary.Removed + 1 },
            (false, false) => summary with { Missing = summary.Missing + 1 },
            _ => differs ? summary with { Updated = summary.Updated + 1 } : summary with { Unchanged = summary.Unchanged + 1 },
        };
        return wasPresent != isPresent || (isPresent && differs);
    }
}
