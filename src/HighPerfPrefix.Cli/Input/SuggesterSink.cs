using HighPerfPrefix.Cli.Output;

namespace HighPerfPrefix.Cli.Input;

/// <summary>Hands rows to the builder of a suggester. Only rows with details need a reader.</summary>
internal sealed class SuggesterSink(SuggesterBuilder builder, EntryReader? entries) : IKeySink
{
    public const string RawRefusal = "A suggester holds text, so --encoding raw cannot apply; name the input's encoding.";

    public static string TooLong(ReadOnlySpan<byte> text) =>
        $"is too long a text ({Units.Size(text.Length)}); a suggestion may take {SuggesterBuilder.MaxTextLength:N0} bytes, so shorten it";

    public void Add(KeyBatch keys)
    {
        for (int i = 0; i < keys.Count; i++)
        {
            builder.Add(keys[i]);
        }
    }

    public void Add(ReadOnlySpan<byte> key, Weight? weight, ReadOnlySpan<byte> value, Details details)
    {
        if (entries is null)
        {
            builder.Add(key, weight?.Number ?? 1, value);
        }
        else
        {
            builder.Add(entries.Read(key, weight, value, details));
        }
    }

    public string Complaint(ReadOnlySpan<byte> key) => TooLong(key);
}
