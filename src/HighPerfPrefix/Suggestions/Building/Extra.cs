using System.Text;

namespace HighPerfPrefix.Suggestions;

/// <summary>An alias, a text of keywords or a filter's value, as a build keeps it until its entry is written.</summary>
/// <param name="Kind">That of its keys: <see cref="KeyKind.AliasStart"/>, <see cref="KeyKind.Keyword"/> or <see cref="KeyKind.Filter"/>.</param>
/// <param name="Field">The number of a filter's field.</param>
/// <param name="Text">The text.</param>
internal readonly record struct Extra(KeyKind Kind, byte Field, string Text)
{
    public static byte[] Encode(List<Extra> extras)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes, Encoding.UTF8);
        foreach ((KeyKind kind, byte field, string text) in extras)
        {
            writer.Write([(byte)kind, field]);
            writer.Write(text);
        }

        return bytes.ToArray();
    }

    public static void Decode(ReadOnlySpan<byte> encoded, List<Extra> extras)
    {
        using var reader = new BinaryReader(new MemoryStream(encoded.ToArray()), Encoding.UTF8);
        while (reader.BaseStream.Position < encoded.Length)
        {
            extras.Add(new Extra((KeyKind)reader.ReadByte(), reader.ReadByte(), reader.ReadString()));
        }
    }
}
