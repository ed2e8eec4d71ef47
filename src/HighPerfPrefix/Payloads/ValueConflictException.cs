namespace HighPerfPrefix;

/// <summary>A key was added with two different values under <see cref="ValueMode.Unique"/>. It is the smallest such key.</summary>
/// <example>
/// <code>
/// using var builder = new PrefixIndexBuilder(new BuildOptions { Values = ValueMode.Unique });
/// builder.Add("may", "spring"u8);
/// builder.Add("may", "autumn"u8);
/// try
/// {
///     builder.Build().Dispose();
/// }
/// catch (ValueConflictException error)
/// {
///     Console.WriteLine(System.Text.Encoding.UTF8.GetString(error.SecondValue)); // autumn
/// }
/// </code>
/// </example>
public sealed class ValueConflictException : ArgumentException
{
    internal ValueConflictException(ReadOnlySpan<byte> key, ReadOnlySpan<byte> firstValue, ReadOnlySpan<byte> secondValue)
        : base(
            $"The key \"{KeyOrderException.Show(key)}\" has two values, " +
            $"\"{KeyOrderException.Show(firstValue)}\" and \"{KeyOrderException.Show(secondValue)}\"; " +
            $"remove one, or choose to keep the first or the last.")
    {
        Key = key.ToArray();
        FirstValue = firstValue.ToArray();
        SecondValue = secondValue.ToArray();
    }

    /// <summary>The key, folded if the build folds text.</summary>
    public byte[] Key { get; }

    /// <summary>The value that it was first added with.</summary>
    public byte[] FirstValue { get; }

    /// <summary>The earliest value that differs from <see cref="FirstValue"/>.</summary>
    public byte[] SecondValue { get; }
}
