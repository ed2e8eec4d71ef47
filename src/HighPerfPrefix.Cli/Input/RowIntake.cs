using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Input;

/// <summary>Turns rows of an input into those of a table, and counts what the user should hear about. An empty cell is a value like any other.</summary>
internal sealed class RowIntake(PrefixTableBuilder builder, int width, bool trims)
{
    private readonly LineBatch _cells = new();
    private long _blank;
    private long _padded;

    public long Rows { get; private set; }

    public string Summary => $"from {Units.Count(Rows, "row")} ({_blank:N0} blank){Padding.Note(_padded, "cell")}";

    public void Add(LineBatch batch)
    {
        for (int row = 0; row < batch.Count / width; row++, Rows++)
        {
            if (batch.IsBlank(row))
            {
                _blank++;
                continue;
            }

            _cells.Reset();
            for (int column = 0; column < width; column++)
            {
                ReadOnlySpan<byte> cell = batch[(row * width) + column];
                _padded += !trims && Padding.Surrounds(cell) ? 1 : 0;
                _cells.Add(trims ? Padding.Trim(cell) : cell);
            }

            builder.AddRow(_cells.Keys);
        }
    }
}
