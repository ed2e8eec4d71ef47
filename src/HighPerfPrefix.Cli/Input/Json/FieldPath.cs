using System.Text;
using System.Text.Json;

namespace HighPerfPrefix.Cli.Input.Json;

/// <summary>The dotted name of the field that a walk of a record has reached, such as <c>address.city</c>. It is reused.</summary>
internal sealed class FieldPath
{
    private byte[] _bytes = new byte[64];
    private int _length;

    public ReadOnlySpan<byte> Bytes => _bytes.AsSpan(0, _length);

    /// <summary>Moves the reader to the value of an object's next field, whose name follows the first bytes of the path. False at the object's end.</summary>
    public bool MoveToField(ref Utf8JsonReader json, int parentLength)
    {
        if (!json.Read() || json.TokenType != JsonTokenType.PropertyName)
        {
            return false;
        }

        int longest = parentLength + json.ValueSpan.Length + 1;
        if (longest > _bytes.Length)
        {
            Array.Resize(ref _bytes, Math.Max(longest, 2 * _bytes.Length));
        }

        // A name that is not text keeps its escapes, so that a field which nobody asked for stops no build.
        Span<byte> name = _bytes.AsSpan(parentLength);
        if (!json.ValueIsEscaped || !JsonValues.TryUnescape(json, name, out int length))
        {
            json.ValueSpan.CopyTo(name);
            length = json.ValueSpan.Length;
        }

        _length = parentLength + length;
        return json.Read();
    }

    /// <summary>Adds the dot before the fields of a nested object, and returns the length that their names follow.</summary>
    public int Descend()
    {
        _bytes[_length] = (byte)'.';
        return _length + 1;
    }

    public override string ToString() => Encoding.UTF8.GetString(Bytes);
}
