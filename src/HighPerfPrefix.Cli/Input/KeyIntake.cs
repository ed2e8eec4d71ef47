namespace HighPerfPrefix.Cli.Input;

/// <summary>Turns lines into the keys of a build, and counts what the user should hear about.</summary>
internal sealed class KeyIntake(PrefixIndexBuilder builder)
{
    public long Lines { get; private set; }

    /// <summary>Lines dropped for holding nothing but spaces and tabs.</summary>
    public long Blank { get; private set; }

    /// <summary>Keys that start or end with a space or a tab, which an editor does not show and a query must match.</summary>
    public long Padded { get; private set; }

    public void Add(LineBatch batch)
    {
        Lines += batch.Count;
        for (int i = 0; i < batch.Count; i++)
        {
            ReadOnlySpan<byte> line = batch[i];
            if (line.IsEmpty || IsPadding(line[0]) || IsPadding(line[^1]))
            {
                if (!line.ContainsAnyExcept((byte)' ', (byte)'\t'))
                {
                    Blank++;
                    continue;
                }

                Padded++;
            }

            builder.Add(line);
        }
    }

    private static bool IsPadding(byte value) => value is (byte)' ' or (byte)'\t';
}
