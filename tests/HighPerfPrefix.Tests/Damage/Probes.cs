using System.Text;

namespace HighPerfPrefix.Tests.Damage;

/// <summary>Queries that reach every part of an index of <see cref="SampleFiles.VariedKeys"/>.</summary>
internal static class Probes
{
    public static readonly byte[][] Texts = Array.ConvertAll<string, byte[]>(
        ["", "a", "ab", "ab1", "ab42", "ab65!", "abc", "b", $"c{new string('x', 58)}y", $"c{new string('x', 145)}", $"d{new string('z', 1_100)}", "żółwie"],
        Encoding.UTF8.GetBytes);

    public static KeyBatch BatchOf(byte[][] texts)
    {
        using var bytes = new MemoryStream();
        int[] offsets = new int[texts.Length + 1];
        for (int i = 0; i < texts.Length; i++)
        {
            bytes.Write(texts[i]);
            offsets[i + 1] = (int)bytes.Length;
        }

        return new KeyBatch(bytes.ToArray(), offsets);
    }
}
