using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Input;

/// <summary>
/// Turns lines into the keys of a build, and counts what the user should hear about. With no sink it only counts.
/// In a batch, each key is followed by its weight, its value and then its details, if the input has those.
/// </summary>
internal sealed class KeyIntake(IKeySink? sink, TextFormat format, bool trims, WeightText? weights, bool hasValues, int detailCount, Warnings warnings)
{
    // However it is folded, a key of this many bytes fits the lowest --memory.
    private const int AlwaysShortEnough = 256;

    private readonly int _width = 1 + (weights is null ? 0 : 1) + (hasValues ? 1 : 0) + detailCount;
    private readonly TotalsCheck _totals = new(format.Unit, warnings);
    private long _keyless;
    private string? _firstKeyless;
    private bool _sawWeight;

    public long Lines { get; private set; }

    /// <summary>Lines dropped for holding nothing but spaces and tabs. Of keys that end in NUL, only an empty one is, unless they are trimmed.</summary>
    public long Blank { get; private set; }

    /// <summary>Lines whose key or value starts or ends with a space or a tab.</summary>
    public long Padded { get; private set; }

    private string Payload => weights is not null ? "weight" : hasValues ? "value" : "detail";

    public void Add(LineBatch batch)
    {
        int rows = batch.Count / _width;
        Lines += rows;
        for (int row = AddPlainKeys(batch, 0); row < rows; row = AddPlainKeys(batch, row + 1))
        {
            ReadOnlySpan<byte> key = batch[row * _width];
            int firstDetail = ((row + 1) * _width) - detailCount;
            ReadOnlySpan<byte> value = hasValues ? batch[firstDetail - 1] : [];
            if (key.IsEmpty || Padding.Surrounds(key) || Padding.Surrounds(value))
            {
                if (trims)
                {
                    key = Padding.Trim(key);
                    value = Padding.Trim(value);
                }

                if (format.EndsInNul ? key.IsEmpty : Padding.Trim(key).IsEmpty)
                {
                    Blank++;
                    if (!batch.IsBlank(row) && _keyless++ == 0)
                    {
                        _firstKeyless = PlaceOf(batch, row);
                    }

                    continue;
                }

                if (!trims && Padded++ == 0)
                {
                    ReadOnlySpan<byte> padded = Padding.Surrounds(key) ? key : value;
                    warnings.Add(Doubt.Padding, Padding.Warning(PlaceOf(batch, row), padded, canTrim: !format.StaysInPlace));
                }
            }

            try
            {
                Weight? weight = weights is null ? null : WeightIn(batch, row, weights);
                sink?.Add(key, weight, value, new Details(batch, row, firstDetail));
                _totals.Add(batch, row, weight?.Number ?? 0);
            }
            catch (WeightOverflowException)
            {
                throw Fault(batch, row, $"takes the total of the weights above {long.MaxValue}; scale the weights down");
            }
            catch (ArgumentException error) when (error is not ValueConflictException)
            {
                throw Fault(batch, row, sink!.Complaint(key));
            }
        }
    }

    /// <summary>Ends the input. If it had content but gave no key, it was misread, and an empty index must not replace the old one.</summary>
    public void Finish(string remedyForNoKeys)
    {
        if (_keyless > 0 && Lines == Blank)
        {
            throw new CommandException($"{_firstKeyless} has content but no key, and no other row has a key; {remedyForNoKeys}.");
        }

        if (_keyless > 0 && _width > 1)
        {
            warnings.Add(Doubt.MissingKey, $"{_firstKeyless} has no key, so its {Payload} was left out; give it a key if it is to count.");
        }

        _totals.EndInput();
    }

    /// <summary>What became of the input, given how many keys the index has.</summary>
    public string Summary(long keyCount, string unit) =>
        $"from {Units.Count(Lines, unit)} ({Blank:N0} blank, {Lines - Blank - keyCount:N0} duplicate)" +
        $"{Padding.Note(Padded, unit, canTrim: !format.StaysInPlace)}" +
        (_keyless == 0 || _width == 1 ? "" : $"; the {Payload}s leave out {Units.Count(_keyless, unit)} with no key") +
        (warnings.Has(Doubt.Totals) ? "; the last key weighs as much as all the others, so check that it is not a total" : "");

    // Adds in one call the keys that need no trimming, counting or refusing, and returns the first row that may.
    private int AddPlainKeys(LineBatch batch, int first)
    {
        if (_width > 1)
        {
            return first;
        }

        ReadOnlySpan<byte> bytes = batch.Bytes;
        ReadOnlySpan<int> offsets = batch.Offsets;
        int row = first;
        while (row + 1 < offsets.Length
            && offsets[row + 1] - offsets[row] is > 0 and <= AlwaysShortEnough
            && !Padding.Surrounds(bytes[offsets[row]..offsets[row + 1]]))
        {
            row++;
        }

        sink?.Add(new KeyBatch(bytes, offsets[first..(row + 1)]));
        return row;
    }

    private Weight WeightIn(LineBatch batch, int row, WeightText text)
    {
        int entry = (row * _width) + 1;
        ReadOnlySpan<byte> cell = batch[entry];
        bool isNumber = batch.IsNumber(entry);
        if (!(isNumber ? text.TryParseNumber(cell, out Weight weight) : text.TryParse(cell, out weight)))
        {
            string otherRemedies = _sawWeight || WeightText.LooksLikeNumber(cell)
                ? ""
                : ", name another --weight-column, or pass over a heading with --skip-lines";
            throw Fault(batch, row, isNumber ? text.NumberComplaint(cell) : text.Complaint(cell) + otherRemedies);
        }

        _sawWeight = true;
        return weight;
    }

    private string PlaceOf(LineBatch batch, int row) => $"{batch.Source} {format.Unit} {batch.LineOf(row)}";

    private CommandException Fault(LineBatch batch, int row, string complaint) => new($"{PlaceOf(batch, row)} {complaint}.");
}
