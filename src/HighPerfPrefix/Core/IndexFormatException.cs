using System.Diagnostics.CodeAnalysis;

namespace HighPerfPrefix;

/// <summary>Why a file or buffer was refused.</summary>
public enum FormatProblem
{
    /// <summary>The content contradicts itself or its checksums.</summary>
    Damaged,

    /// <summary>It is not a HighPerfPrefix file, or it holds another kind of structure.</summary>
    WrongKind,

    /// <summary>It is shorter than its header says.</summary>
    Truncated,

    /// <summary>A later release wrote it, in a form that this one cannot read.</summary>
    Newer,

    /// <summary>It became another file while it was open, and no query mixes the two. Open it again.</summary>
    Replaced,
}

/// <summary>A file or buffer does not hold a readable index.</summary>
/// <example>
/// <code>
/// File.WriteAllText("notes.txt", "This is no index.");
/// try
/// {
///     PrefixIndex.Open("notes.txt").Dispose();
/// }
/// catch (IndexFormatException error)
/// {
///     Console.WriteLine(error.Problem); // WrongKind
/// }
/// </code>
/// </example>
public sealed class IndexFormatException : IOException
{
    internal IndexFormatException(FormatProblem problem, string message)
        : base(message) => Problem = problem;

    /// <summary>The kind of fault.</summary>
    public FormatProblem Problem { get; }

    /// <summary>Whether a read that does not know its file threw it.</summary>
    internal bool IsAnonymous { get; private init; }

    internal static IndexFormatException Damaged(string source, string evidence) =>
        new(FormatProblem.Damaged, $"{source} is damaged ({evidence}); restore it from a copy or build it again.");

    internal static IndexFormatException Replaced(string source) =>
        new(FormatProblem.Replaced, $"{source} was replaced after it was opened; open it again to get the new file.");

    /// <summary>Guards a value that came from the file before it is used as a size or an address.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static void ThrowIf([DoesNotReturnIf(true)] bool inconsistent)
    {
        if (inconsistent)
        {
            ThrowInconsistent();
        }
    }

    [DoesNotReturn]
    private static void ThrowInconsistent() =>
        throw new IndexFormatException(FormatProblem.Damaged, Damaged("The index", "a stored size or offset is out of range").Message) { IsAnonymous = true };
}
