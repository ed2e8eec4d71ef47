using System.CommandLine;
using System.Text;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Options;
using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Query;

/// <summary>One run of a query command: its queries, from the arguments and from standard input, and the writer of their answers.</summary>
internal sealed class Dialogue
{
    private const string JsonName = "--json";

    private readonly ParseResult _parsed;
    private readonly Shell _shell;
    private readonly bool _isJson;
    private bool _hasWarned;

    private Dialogue(ParseResult parsed, Shell shell, bool endsInNul)
    {
        (_parsed, _shell, _isJson) = (parsed, shell, parsed.GetValue<bool>(JsonName));
        Answers = _isJson ? new JsonAnswerWriter(shell.Output) : new PlainAnswerWriter(shell.Output, endsInNul);
    }

    public AnswerWriter Answers { get; }

    /// <summary>Every command that holds a dialogue has this option.</summary>
    public static Option<bool> JsonOption() =>
        Subcommand.Flag(JsonName, "Print JSON Lines: one object for each query, or in the listing of an argument for each key.");

    /// <summary>Runs a command's work, and returns its exit status. A bad query that was passed over is an error at the end.</summary>
    public static int Hold(ParseResult parsed, Shell shell, bool endsInNul, Func<Dialogue, int> work)
    {
        var dialogue = new Dialogue(parsed, shell, endsInNul);
        int status = work(dialogue);
        return dialogue.Answers.FirstRefusal is CommandException refusal ? throw refusal : status;
    }

    /// <summary>Lists results one by one for an argument. Those of a line stay together, so that its sender knows where they end.</summary>
    public static AnswerShape ListingShape(LineBatch batch) => batch.Source is null ? AnswerShape.Listing : AnswerShape.Many;

    /// <summary>The queries in order, in batches. The answers to a batch are sent before the next one is waited for.</summary>
    public IEnumerable<LineBatch> Read(Argument argument, TextFormat? format = null) => Read(_parsed.Operands(argument), format);

    /// <summary>The same, for operands in which null stands for standard input, as does having none.</summary>
    public IEnumerable<LineBatch> Read(string?[] operands, TextFormat? format = null)
    {
        format ??= _parsed.InputFormat();
        return operands.DefaultIfEmpty(null).SelectMany(operand => operand is null ? ReadInput(format) : [BatchOf(operand)]);
    }

    /// <summary>Only the first warning is told. More could fill a pipe that the caller does not read.</summary>
    public void Warn(string sentence)
    {
        if (!_hasWarned)
        {
            _hasWarned = true;
            _shell.TellSentence($"warning: {sentence}");
        }
    }

    private static LineBatch BatchOf(string operand)
    {
        var batch = new LineBatch();
        batch.Add(Encoding.UTF8.GetBytes(operand));
        return batch;
    }

    private IEnumerable<LineBatch> ReadInput(TextFormat format)
    {
        _shell.Output.Flush();
        using IBatchReader reader = _isJson && !format.IsRaw
            ? new ForgivingLineReader(_shell.Input, format, Answers)
            : new LineReader(LineReader.StandardInput, _shell.Input, format);
        for (var batch = new LineBatch(); reader.Read(batch); _shell.Output.Flush())
        {
            yield return batch;
        }
    }
}
