namespace HighPerfPrefix.Cli.Output;

/// <summary>Prints keys as results: the key, any numbers such as a weight, and the value where asked. It allocates nothing for a row.</summary>
internal sealed class Listing(PrefixIndex index, AnswerWriter answers, bool withValues)
{
    private readonly byte[] _scratch = new byte[4096];
    private readonly ValueCopier _values = new(index);

    public void Write(long rank, params ReadOnlySpan<(string Name, long Number)> numbers) => Write(index.GetKey(rank, _scratch), rank, numbers);

    public void Write(KeyCursor keys, bool withWeights)
    {
        while (keys.MoveNext())
        {
            if (withWeights)
            {
                Write(keys.Current, keys.Rank, ("weight", keys.Weight));
            }
            else
            {
                Write(keys.Current, keys.Rank);
            }
        }
    }

    public void Write(ReadOnlySpan<byte> key, long rank, params ReadOnlySpan<(string Name, long Number)> numbers)
    {
        if (numbers.IsEmpty && !withValues)
        {
            answers.WriteResult("key", key, Origin.KeyAt(rank));
            return;
        }

        answers.Add("key", key, Origin.KeyAt(rank));
        foreach ((string name, long number) in numbers)
        {
            answers.Add(name, number);
        }

        if (withValues)
        {
            answers.Add("value", _values.At(rank), Origin.ValueOf(key));
        }

        answers.EndResult();
    }

    /// <summary>Stands for a missing key, which would have had so many numbers.</summary>
    public void WriteNoKey(int numbers) => answers.WriteNoResult(fields: 1 + numbers + (withValues ? 1 : 0));
}
