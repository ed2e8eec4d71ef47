namespace HighPerfPrefix.Cli.Output;

/// <summary>How the answer to one query holds its results.</summary>
internal enum AnswerShape
{
    /// <summary>Exactly one result, which may be missing.</summary>
    One,

    /// <summary>Any number of results.</summary>
    Many,

    /// <summary>Any number of results, for the only query of this run, so that each can stand alone.</summary>
    Listing,
}

/// <summary>Prints answers, as plain text or as JSON. A command names each field of a result once, and gets both.</summary>
/// <example>
/// <code>
/// answers.Begin(prefix, AnswerShape.Many);
/// foreach (Child child in index.Children(prefix))
/// {
///     answers.Add("name", child.Bytes);
///     answers.Add("count", child.Count);
///     answers.EndResult();
/// }
///
/// answers.End();
/// </code>
/// </example>
internal abstract class AnswerWriter
{
    /// <summary>How many results have been printed between a <see cref="Begin"/> and its <see cref="End"/>.</summary>
    public long ResultCount { get; protected set; }

    /// <summary>The exit status of a command that lists.</summary>
    public int Status => ResultCount > 0 ? ExitStatus.Success : ExitStatus.NothingListed;

    /// <summary>The first error that <see cref="Refuse"/> has put off.</summary>
    public CommandException? FirstRefusal { get; protected set; }

    /// <summary>Prints a whole answer that is one number.</summary>
    public abstract void Answer(ReadOnlySpan<byte> query, long number);

    /// <summary>Prints a whole answer that is yes or no.</summary>
    public abstract void Answer(ReadOnlySpan<byte> query, bool isTrue);

    /// <summary>Prints a whole answer that is the value of a key, or says that there is no such key.</summary>
    public abstract void Answer(ReadOnlySpan<byte> key, ReadOnlySpan<byte> value, bool isFound);

    /// <summary>Takes the place of the answer to a bad query. It throws, unless the format can say so and go on.</summary>
    public abstract void Refuse(ReadOnlySpan<byte> query, CommandException error);

    public abstract void Begin(ReadOnlySpan<byte> query, AnswerShape shape);

    public abstract void Add(string name, ReadOnlySpan<byte> text, Origin origin = default);

    public abstract void Add(string name, long number);

    public abstract void Add(string name, double number);

    /// <summary>Adds a text that may be missing, which JSON shows as null. Plain text has none, and shows the stand-in.</summary>
    public abstract void AddOptional(string name, string? text, string standIn);

    /// <summary>Adds a list of the places where parts of a text start and end. Plain text shows it only if it has a column there.</summary>
    public abstract void AddParts(string name, IEnumerable<(int Start, int End)> parts, bool hasColumn);

    /// <summary>Adds a field that only JSON shows, since plain text has no column for it.</summary>
    public abstract void AddDetail(string name, long number);

    public abstract void EndResult();

    /// <summary>Prints a result that has only this field.</summary>
    public abstract void WriteResult(string name, ReadOnlySpan<byte> text, Origin origin);

    /// <summary>Says that the one result is missing. It would have had so many fields.</summary>
    public abstract void WriteNoResult(int fields);

    public abstract void End();
}
