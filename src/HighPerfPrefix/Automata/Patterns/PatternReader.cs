using System.Text;

namespace HighPerfPrefix.Automata.Patterns;

/// <summary>What the parsers of both kinds of pattern share: reading characters, classes in brackets, and saying where a mistake lies.</summary>
internal abstract class PatternReader(string text, string kind)
{
    /// <summary>The most UTF-16 code units in a pattern.</summary>
    public const int MaxLength = 8192;

    private const int MaxNesting = 100;

    protected int Position { get; set; } = text.Length <= MaxLength
        ? 0
        : throw new ArgumentException($"The {kind} has {text.Length} characters, and the limit is {MaxLength}; shorten it.");

    protected ReadOnlySpan<char> Rest => text.AsSpan(Position);

    protected static Syntax.Literal LiteralOf(int character) => new(char.ConvertFromUtf32(character));

    protected bool TryRead(string expected)
    {
        bool isThere = Rest.StartsWith(expected, StringComparison.Ordinal);
        Position += isThere ? expected.Length : 0;
        return isThere;
    }

    protected int ReadCharacter()
    {
        if (!Rune.TryGetRuneAt(text, Position, out Rune character))
        {
            throw Mistake("a lone surrogate", Position, "cut text between whole characters");
        }

        Position += character.Utf16SequenceLength;
        return character.Value;
    }

    /// <summary>Reads the character after a backslash.</summary>
    protected int ReadEscaped() =>
        Rest.IsEmpty ? throw Mistake("a backslash with nothing after it", Position - 1, @"write \\ for a backslash") : ReadCharacter();

    /// <summary>Reads a class, from after its bracket and any negation. A ] that comes first, and a - at either end, stand for themselves.</summary>
    protected Syntax.Class ReadClass(int opening, bool isNegated)
    {
        List<(int, int)> listed = [];
        List<int> alone = [];
        CharacterSet builtIn = CharacterSet.Empty;
        do
        {
            int start = Position;
            if (Rest.IsEmpty)
            {
                throw Mistake("a [ that no ] closes", opening, @"close it, or write \[ for a bracket");
            }

            if (TryRead("[:"))
            {
                // Listed characters are folded, so the class of one case matches both where an index ignores case.
                bool hasCase = Rest.StartsWith("upper") || Rest.StartsWith("lower");
                CharacterSet members = ReadPosixClass(start);
                listed.AddRange(hasCase ? members.Runs : []);
                builtIn = hasCase ? builtIn : builtIn.Union(members);
                continue;
            }

            (int first, CharacterSet? named) = ReadMember();
            if (named is not null)
            {
                builtIn = builtIn.Union(named);
                continue;
            }

            (int last, named) = TryReadRangeMark() ? ReadMember() : (first, null);
            alone.AddRange(first == last ? [first] : []);
            listed.Add(
                named is null && first <= last ? (first, last + 1) : throw Mistake("a range whose ends are not in order", start, "swap or replace them"));
        }
        while (!TryRead("]"));
        return new Syntax.Class(new CharacterSet(listed), builtIn, isNegated) { Alone = alone };
    }

    protected void RequireShallow(int nesting, int opening)
    {
        if (nesting > MaxNesting)
        {
            throw Mistake($"more than {MaxNesting} groups inside each other", opening, "flatten it");
        }
    }

    protected virtual bool TryReadRangeMark() => Rest is ['-', not ']', ..] && TryRead("-");

    /// <summary>Reads one character of a class, or an escape that names many.</summary>
    protected abstract (int Character, CharacterSet? Named) ReadMember();

    protected ArgumentException Mistake(string what, int position, string remedy) => new($"The {kind} has {what} at character {position + 1}; {remedy}.");

    protected ArgumentException Unsupported(string what, int position, string remedy = "leave it out") =>
        new($"The {kind} has {what} at character {position + 1}, which is not supported; {remedy}.");

    private CharacterSet ReadPosixClass(int opening)
    {
        string name = Rest[..Math.Max(Rest.IndexOf(":]"), 0)].ToString();
        Position += name.Length + 2;
        return PosixClasses.Find(name) ?? throw Mistake("a [: that names no class", opening, $@"name {PosixClasses.Names}, or write \[ for a bracket");
    }
}
