using System.Collections.Concurrent;
using HighPerfPrefix.Cli.Input.Json;
using HighPerfPrefix.Cli.Input.Tables;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Cli.Platform;

namespace HighPerfPrefix.Cli.Input;

/// <summary>
/// The lines or rows of a build's inputs, read ahead on a thread of their own. Decoding then overlaps with building,
/// and a read that blocks on a pipe cannot hold up Ctrl-C. A null path is standard input.
/// </summary>
internal sealed class KeyFiles(IReadOnlyList<string?> paths, Stream standardInput, TextFormat format, TableOptions? table, Warnings warnings)
{
    private const int BatchesAhead = 4;

    // Ctrl-C also stops the program that feeds a pipe, and that end of input can arrive just ahead of our own signal.
    private static readonly TimeSpan SignalDelay = TimeSpan.FromMilliseconds(50);

    private readonly long _totalBytes = paths.Sum(path => File.Exists(path) ? new FileInfo(path).Length : 0);
    private long _bytesRead;
    private bool _sawPipe;

    /// <summary>Set if the inputs are frequency lists.</summary>
    public CountOptions? Counts { get; init; }

    /// <summary>Whether the first column is to hold keys, which the whole lines of a frequency list are not meant to be.</summary>
    public bool HasKeyColumn { get; init; }

    /// <summary>What the summary calls one entry.</summary>
    public string Unit => table is null ? format.Unit : "row";

    /// <summary>The share of the inputs that has been read, or null if their size is unknown.</summary>
    public double? Fraction => _sawPipe || _totalBytes == 0 ? null : (double)Volatile.Read(ref _bytesRead) / _totalBytes;

    /// <summary>The names of the columns in the first table. They are known by the first batch, or by the end if there is a header and no row.</summary>
    public string[]? ColumnNames { get; private set; }

    /// <summary>Each batch is valid until the next is asked for.</summary>
    public IEnumerable<LineBatch> Read(CancellationToken cancellationToken)
    {
        BlockingCollection<LineBatch> filled = [];
        BlockingCollection<LineBatch> spare = [.. Enumerable.Range(0, BatchesAhead).Select(_ => new LineBatch())];
        Task reading = Task.Factory.StartNew(() => ReadAll(spare, filled), cancellationToken, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            foreach (LineBatch batch in filled.GetConsumingEnumerable(cancellationToken))
            {
                yield return batch;
                spare.Add(batch, cancellationToken);
            }
        }
        finally
        {
            // If the caller stops early, this ends the reading thread once it runs out of batches.
            spare.CompleteAdding();
        }

        reading.GetAwaiter().GetResult();
        if (_sawPipe)
        {
            cancellationToken.WaitHandle.WaitOne(SignalDelay);
        }

        cancellationToken.ThrowIfCancellationRequested();
    }

    private static FileStream Open(string path)
    {
        try
        {
            return new FileStream(
                InputPath.ForOpening(path),
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete,
                bufferSize: 0,
                FileOptions.SequentialScan);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw CommandException.CannotRead(path, error);
        }
    }

    private IBatchReader ReaderOf(string name, Stream stream) =>
        table is not null && format.EndsInNul ? new NulFieldReader(name, stream, format, table)
        : table is not null ? TableReaderOf(new TextSource(name, stream, format), table)
        : Counts is not null ? new CountReader(name, stream, format, Counts, warnings)
        : new LineReader(name, stream, format);

    private IBatchReader TableReaderOf(TextSource source, TableOptions options) =>
        JsonOrCsv.FindJson(source, options, warnings) is FieldNames fields
            ? new JsonReader(source, options, fields, warnings) { HasKeyColumn = HasKeyColumn, Names = ColumnNames }
            : new TableReader(source, options, warnings);

    private void CheckForWholeLines(IBatchReader reader, LineBatch first)
    {
        if (reader is LineReader)
        {
            WholeLineCheck.OfPlainLines(first, warnings);
        }
        else if (HasKeyColumn && reader is TableReader { Width: 1 } && table!.Columns is [{ Number: not null }])
        {
            WholeLineCheck.OfOnlyColumn(first, warnings);
        }
    }

    private void NoteNames(string[]? names, string? source)
    {
        ColumnNames ??= names;
        if (names is not null && table is { Columns: [] } && !names.SequenceEqual(ColumnNames!, StringComparer.OrdinalIgnoreCase))
        {
            throw new CommandException(
                $"{source} has the columns {Units.List(names)}, but an earlier input has {Units.List(ColumnNames!)}; " +
                "choose those that they share with --column.");
        }
    }

    private void ReadAll(BlockingCollection<LineBatch> spare, BlockingCollection<LineBatch> filled)
    {
        try
        {
            LineBatch batch = spare.Take();
            string? skipped = null;
            bool sawText = false;
            foreach (string? path in paths)
            {
                using FileStream? file = path is null ? null : Open(path);
                bool isPipe = file is not { CanSeek: true };
                if (isPipe && format.StaysInPlace)
                {
                    throw new CommandException($"{path} is a pipe, which --keys external cannot read in place; save it to a file, or use --keys compress.");
                }

                _sawPipe |= isPipe;
                long bytesBefore = _bytesRead;
                using IBatchReader reader = ReaderOf(path ?? LineReader.StandardInput, file ?? standardInput);
                bool hasRead = reader.Read(batch);
                NoteNames(reader.Names, batch.Source);
                if (hasRead)
                {
                    CheckForWholeLines(reader, batch);
                }

                for (; hasRead; hasRead = reader.Read(batch))
                {
                    Volatile.Write(ref _bytesRead, bytesBefore + (isPipe ? 0 : file!.Position));
                    sawText = sawText || batch.Bytes.ContainsAnyExcept(Padding.Bytes);
                    filled.Add(batch);
                    batch = spare.Take();
                }

                if (reader.IsSkippedWhole)
                {
                    skipped ??= $"--skip-lines passes over all of {path ?? LineReader.StandardInput}; give a lower number.";
                }
            }

            if (skipped is not null)
            {
                warnings.Add(Doubt.SkippedInput, sawText ? skipped : throw new CommandException(skipped));
            }
        }
        finally
        {
            filled.CompleteAdding();
        }
    }
}
