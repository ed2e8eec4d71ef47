namespace HighPerfPrefix.Tables;

/// <summary>
/// Cuts some rows into runs of one width, from each of which one row is drawn. No row comes twice, and since
/// neighbours in value order tend to be alike, the error is often far below that of a simple random sample.
/// The last run is padded with rows that match nothing, so every row has the same chance.
/// </summary>
internal readonly struct Strata
{
    // The usual 1.96 covers less than 95% where under one hit is expected. Tests work out the coverage of this exactly.
    private const double Deviations = 2.1;

    private readonly long _rows;

    /// <summary>The narrowest runs that keep a positive number of rows within the budget.</summary>
    public Strata(long rows, int budget)
    {
        _rows = rows;
        Width = ((rows - 1) / budget) + 1;
        Count = (int)(((rows - 1) / Width) + 1);
    }

    public long Width { get; }

    public int Count { get; }

    /// <summary>
    /// The draws are independent, and their sum varies most when every run has the same share of hits, which makes it
    /// binomial (Hoeffding, 1956). So an interval for a binomial share holds however the hits lie.
    /// </summary>
    /// <param name="hits">The rows drawn that match.</param>
    /// <param name="drawn">The rows drawn: one from each run, less one if that was padding.</param>
    public RowEstimate Estimate(int hits, int drawn)
    {
        if (Width == 1)
        {
            return RowEstimate.Exactly(hits);
        }

        double padded = (double)Width * Count;
        long low = Math.Max((long)Math.Floor(padded * LowestShare(hits)), hits);
        long high = Math.Min((long)Math.Ceiling(padded * (1 - LowestShare(Count - hits))), _rows - (drawn - hits));
        return new RowEstimate(Math.Clamp((long)Math.Round((double)_rows * hits / drawn), low, high), low, high, IsExact: false);
    }

    /// <summary>The lower end of Wilson's score interval, with a continuity correction.</summary>
    private double LowestShare(int hits)
    {
        if (hits == 0)
        {
            return 0;
        }

        const double Square = Deviations * Deviations;
        double corrected = hits - 0.5;
        double spread = Deviations * Math.Sqrt((corrected * (Count - corrected) / Count) + (Square / 4));
        return (corrected + (Square / 2) - spread) / (Count + Square);
    }
}
