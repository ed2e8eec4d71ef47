namespace HighPerfPrefix.Cli.Output;

/// <summary>The signs that a build or an edit may have done otherwise than the user meant.</summary>
internal enum Doubt
{
    WholeLines,
    SkippedInput,
    QuotesTakenOff,
    StrayQuote,
    JoinedLines,
    ExtraFields,
    FieldLeftOut,
    FilterCase,
    SplitCount,
    Padding,
    MissingKey,
    Totals,
    RepeatedKey,
    LookAlike,
    MissingColumn,
    AfterCommit,
    ChangedLayout,
    ReplacedChanges,
    NewOwner,
}

/// <summary>What a command that succeeds tells on standard error: the first case of each doubt. Any thread may add one.</summary>
internal sealed class Warnings
{
    private readonly string?[] _sentences = new string?[Enum.GetValues<Doubt>().Length];

    /// <summary>Spares a caller the making of a sentence for every row.</summary>
    public bool Has(Doubt doubt) => _sentences[(int)doubt] is not null;

    /// <summary>Like an error, the sentence gives the cause and the remedy.</summary>
    public void Add(Doubt doubt, string sentence) => Interlocked.CompareExchange(ref _sentences[(int)doubt], sentence, null);

    public void Tell(Shell shell)
    {
        foreach (string sentence in _sentences.OfType<string>())
        {
            shell.TellSentence($"warning: {sentence}");
        }
    }
}
