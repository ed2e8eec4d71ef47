using System.Globalization;
using System.Text;

namespace HighPerfPrefix.Automata.Patterns;

/// <summary>Parses the part of .NET's regular expressions that a finite automaton can follow, and refuses the rest by name.</summary>
internal sealed class RegexParser(string text) : PatternReader(text, "regex")
{
    public const int MaxRepeats = 1000;

    private static readonly (string Opening, string Name)[] OtherGroups =
    [
        ("?=", "a lookahead"), ("?!", "a lookahead"), ("?<=", "a lookbehind"), ("?<!", "a lookbehind"), ("?<", "a named group"),
        ("?P", "a named group"), ("?'", "a named group"), ("?>", "an atomic group"), ("?#", "a comment"), ("?(", "a conditional"),
        ("?", "an inline option"),
    ];

    public Syntax Parse()
    {
        Syntax whole = ReadChoice(nesting: 0);
        if (!Rest.IsEmpty)
        {
            throw Mistake("a ) that closes nothing", Position, @"remove it, or write \) for a parenthesis");
        }

        CheckAnchors(whole, isFirst: true, isLast: true);
        return whole;
    }

    protected override (int Character, CharacterSet? Named) ReadMember() =>
        Rest is ['-', '[', ..] ? throw Unsupported("a class subtraction", Position, @"list the characters, or write \- for a hyphen")
        : Rest is ['\\', '-', '-', not ']', ..] ? throw Unsupported(@"a range that starts with \-", Position, @"write \x2D there, since dialects differ")
        : TryRead(@"\") ? ReadEscape()
        : (ReadCharacter(), null);

    protected override bool TryReadRangeMark() => Rest is not ['-', '[', ..] && base.TryReadRangeMark();

    /// <summary>A pattern matches a whole key, so an anchor at its own end of the pattern asks for nothing more.</summary>
    private void CheckAnchors(Syntax part, bool isFirst, bool isLast)
    {
        switch (part)
        {
            case Syntax.Anchor anchor when !(anchor.IsStart ? isFirst : isLast):
                throw Unsupported("an anchor away from its end", anchor.Position, "leave it out, or put a backslash before ^ or $ for the sign itself");
            case Syntax.Sequence(var parts):
                for (int place = 0; place < parts.Count; place++)
                {
                    CheckAnchors(parts[place], isFirst && place == 0, isLast && place == parts.Count - 1);
                }

                break;
            case Syntax.Choice choice:
                choice.Options.ForEach(option => CheckAnchors(option, isFirst, isLast));
                break;
            case Syntax.Repeat repeat:
                CheckAnchors(repeat.Body, isFirst && repeat.Most <= 1, isLast && repeat.Most <= 1);
                break;
        }
    }

    private Syntax.Choice ReadChoice(int nesting)
    {
        var choice = new Syntax.Choice([]);
        do
        {
            var sequence = new Syntax.Sequence([]);
            while (Rest is [not ('|' or ')'), ..])
            {
                sequence.Add(ReadRepeat(ReadAtom(nesting)));
            }

            choice.Options.Add(sequence);
        }
        while (TryRead("|"));
        return choice;
    }

    private Syntax ReadAtom(int nesting)
    {
        int start = Position;
        if (TryReadBounds() is not null)
        {
            throw Mistake("a quantifier with nothing to repeat", start, "put . before it for any characters, or a backslash for the sign itself");
        }

        return ReadCharacter() switch
        {
            '(' => ReadGroup(start, nesting + 1),
            '[' => ReadClass(start, isNegated: TryRead("^")),
            '.' => Syntax.AnyOf(CharacterSet.All),
            '^' => new Syntax.Anchor(IsStart: true, start),
            '$' => new Syntax.Anchor(IsStart: false, start),
            '\\' when TryRead("A") => new Syntax.Anchor(IsStart: true, start),
            '\\' when TryRead("z") || TryRead("Z") => new Syntax.Anchor(IsStart: false, start),
            '\\' => ReadEscape() is var (character, named) && named is null ? LiteralOf(character) : Syntax.AnyOf(named!),
            int character => LiteralOf(character),
        };
    }

    private Syntax.Choice ReadGroup(int start, int nesting)
    {
        if (!TryRead("?:") && Array.Find(OtherGroups, group => TryRead(group.Opening)).Name is string other)
        {
            throw Unsupported(other, start, "use a plain group, or leave it out");
        }

        RequireShallow(nesting, start);
        Syntax.Choice group = ReadChoice(nesting);
        return TryRead(")") ? group : throw Mistake("a ( that no ) closes", start, @"close it, or write \( for a parenthesis");
    }

    private Syntax ReadRepeat(Syntax atom)
    {
        if (TryReadBounds() is not var (least, most))
        {
            return atom;
        }

        return Rest switch
        {
            ['?', ..] => throw Unsupported("a lazy quantifier", Position, "leave out the ?, since the same keys match either way"),
            ['+', ..] => throw Unsupported("a possessive quantifier", Position, "leave out the +"),
            _ => new Syntax.Repeat(atom, least, most),
        };
    }

    /// <summary>A brace that starts no {m}, {m,} or {m,n} stands for itself.</summary>
    private (int Least, int? Most)? TryReadBounds()
    {
        int start = Position;
        if (!TryRead("{"))
        {
            return TryRead("*") ? (0, null) : TryRead("+") ? (1, null) : TryRead("?") ? (0, 1) : null;
        }

        int? least = TryReadCount(), most = TryRead(",") ? TryReadCount() : least;
        if (least is null || !TryRead("}"))
        {
            Position = start;
            return null;
        }

        return least > MaxRepeats || most > MaxRepeats ? throw Mistake($"a count above {MaxRepeats}", start, "lower it")
            : most < least ? throw Mistake("a count whose bounds are not in order", start, "swap them")
            : (least.Value, most);
    }

    private int? TryReadCount()
    {
        int? count = null;
        for (; Rest is [>= '0' and <= '9' and char digit, ..]; Position++)
        {
            count = Math.Min((10 * (count ?? 0)) + digit - '0', MaxRepeats + 1);
        }

        return count;
    }

    private (int Character, CharacterSet? Named) ReadEscape()
    {
        int start = Position - 1, letter = ReadEscaped();
        CharacterSet? named = letter switch
        {
            'd' or 'D' => CharacterSet.Digits,
            'w' or 'W' => CharacterSet.Word,
            's' or 'S' => CharacterSet.Spaces,
            _ => null,
        };
        return named is not null ? (0, letter >= 'a' ? named : named.Complement()) : (ReadEscapedCharacter(letter, start), null);
    }

    private int ReadEscapedCharacter(int letter, int start) => letter switch
    {
        't' => '\t',
        'n' => '\n',
        'r' => '\r',
        'f' => '\f',
        'v' => '\v',
        'a' => '\a',
        'e' => '\e',
        'x' => ReadCode(start, digits: 2),
        'u' => ReadCode(start, digits: 4),
        (>= '1' and <= '9') or 'k' => throw Unsupported("a back-reference", start),
        '0' => throw Unsupported("an octal escape", start, @"write \x and two hexadecimal digits"),
        'b' or 'B' => throw Unsupported("a word boundary", start),
        'A' or 'z' or 'Z' or 'G' => throw Unsupported("an anchor", start, "leave it out, since a pattern always matches the whole key"),
        'p' or 'P' => throw Unsupported("a Unicode category", start, @"use \w, \d or a class"),
        < 0x80 when char.IsAsciiLetter((char)letter) => throw Unsupported($@"the escape \{(char)letter}", start, "leave out the backslash"),
        _ => letter,
    };

    private int ReadCode(int start, int digits)
    {
        if (Rest.Length < digits || !int.TryParse(Rest[..digits], NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out int code)
            || !Rune.IsValid(code))
        {
            throw Mistake("an escape that names no character", start, $"give {digits} hexadecimal digits, or write the character itself");
        }

        Position += digits;
        return code;
    }
}
