using System.Buffers;
using System.Text;
using System.Text.Unicode;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Keys.Folding;

/// <summary>Applies a <see cref="TextFolding"/> to UTF-8. Bytes that are not UTF-8 pass through unchanged.</summary>
internal sealed class KeyFolder
{
    /// <summary>Stack room that most folded keys fit.</summary>
    public const int StackBytes = 512;

    private const TextFolding All = TextFolding.IgnoreCase | TextFolding.NormalizeNfc;

    private readonly Icu _icu = Icu.Instance;
    private readonly Icu.Step[] _steps;

    private KeyFolder(TextFolding folding)
    {
        Folding = folding;

        // Decomposing first makes equivalent spellings fold alike, as Unicode's canonical caseless match does.
        _steps = folding switch
        {
            TextFolding.IgnoreCase => [Icu.Step.FoldCase],
            TextFolding.NormalizeNfc => [Icu.Step.Compose],
            _ => [Icu.Step.Decompose, Icu.Step.FoldCase, Icu.Step.Compose],
        };
    }

    public TextFolding Folding { get; }

    public static bool IsDefined(TextFolding folding) => (folding & ~All) == 0;

    /// <summary>The folder for a setting, or null if it changes nothing.</summary>
    /// <exception cref="PlatformNotSupportedException">ICU is missing.</exception>
    public static KeyFolder? For(TextFolding folding) => folding == TextFolding.None ? null : new KeyFolder(folding);

    public static TextFolding Read(IndexFile file) => file.Has(SectionType.TextFolding) ? Read(new LayoutReader(file[SectionType.TextFolding])) : TextFolding.None;

    public static TextFolding Read(LayoutReader layout) => (TextFolding)layout.ReadCount((long)All);

    public static void Write(IndexFileWriter file, TextFolding folding)
    {
        if (folding != TextFolding.None)
        {
            file.Append(BitConverter.GetBytes((long)folding));
            file.EndSection(SectionType.TextFolding);
        }
    }

    /// <summary>The folded text, in the room if it fits. Dispose it.</summary>
    public Scratch<byte> Fold(scoped ReadOnlySpan<byte> text, Span<byte> room)
    {
        var folded = new Scratch<byte>(room);
        Append(text, ref folded);
        return folded;
    }

    public void Append(scoped ReadOnlySpan<byte> text, ref Scratch<byte> folded)
    {
        if (!Ascii.IsValid(text))
        {
            AppendUnicode(text, ref folded);
        }
        else if ((Folding & TextFolding.IgnoreCase) != 0)
        {
            Ascii.ToLower(text, folded.Reserve(text.Length), out int length);
            folded.Length += length;
        }
        else
        {
            folded.Append(text);
        }
    }

    private void AppendUnicode(scoped ReadOnlySpan<byte> text, ref Scratch<byte> folded)
    {
        var current = new Scratch<char>(stackalloc char[StackBytes]);
        var next = new Scratch<char>(stackalloc char[StackBytes]);
        while (!text.IsEmpty)
        {
            current.Length = 0;
            OperationStatus status = Utf8.ToUtf16(text, current.Reserve(text.Length), out int valid, out int characters, replaceInvalidSequences: false);
            current.Length = characters;
            if (characters > 0)
            {
                foreach (Icu.Step step in _steps)
                {
                    _icu.Apply(step, current.Written, ref next);
                    Scratch<char> spare = current;
                    current = next;
                    next = spare;
                }

                int length = Encoding.UTF8.GetBytes(current.Written, folded.Reserve(Encoding.UTF8.GetByteCount(current.Written)));
                folded.Length += length;
            }

            int invalid = status == OperationStatus.Done ? 0 : 1;
            folded.Append(text.Slice(valid, invalid));
            text = text[(valid + invalid)..];
        }

        current.Dispose();
        next.Dispose();
    }
}
