namespace HighPerfPrefix.Cli.Input;

/// <summary>Turns lines into the keys of a build, and counts what the user should hear about.</summary>
internal sealed class KeyIntake(PrefixIndexBuilder builder, TextFormat format, bool trims)
{
    public long Lines { get; private set; }

    /// <summary>Lines dropped for holding nothing but spaces and tabs. Of keys that end in NUL, only an empty one is, unless they are trimmed.</summary>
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
                ReadOnlySpan<byte> trimmed = line.Trim(" \t"u8);
                line = trims ? trimmed : line;
                if (format.EndsInNul ? line.IsEmpty : trimmed.IsEmpty)
                {
                    Blank++;
                    continue;
                }

                Padded += trims ? 0 : 1;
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
