namespace HighPerfPrefix;

/// <summary>Whether keys have values, and which one a key keeps if it is added more than once.</summary>
public enum ValueMode
{
    /// <summary>Keys have no values.</summary>
    None,

    /// <summary>A key may repeat only with the same value. Otherwise the build throws <see cref="ValueConflictException"/>.</summary>
    Unique,

    /// <summary>The value that was added first.</summary>
    First,

    /// <summary>The value that was added last.</summary>
    Last,
}
