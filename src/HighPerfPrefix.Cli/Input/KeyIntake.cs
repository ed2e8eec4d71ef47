namespace HighPerfPrefix.Cli.Input;

/// <summary>Turns lines into the keys of a build, and counts what the user should hear about.</summary>
internal sealed class KeyIntake(PrefixIndexBuilder builder, TextFormat format)
{
    public long Lines { get; private set; }

    /// <summary>Lines dropped for holding nothing but spaces and tabs. Of keys that end in NUL, only an empty one is.</summary>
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
                if (format.EndsInNul ? line.IsEmpty : !line.ContainsAnyExcept((byte)' ', (byte)'\t'))
                {
                    Blank++;
                    continue;
                }

                Padded++;
            }

            try
            {
                builder.Add(line);
            }
            catch (ArgumentException)
            {
                // The readers keep to the limit, but folding can lengthen a key.
                throw new CommandException($"{batch.Source} {format.Unit} {batch.LineOf(i)} is longer than the limit of {PrefixIndexBuilder.MaxKeyLength >> 20} MiB once it is folded; shorten it.");
            }
        }
    }

    private static bool IsPadding(byte value) => value is (byte)' ' or (byte)'\t';
}
