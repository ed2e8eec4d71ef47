namespace HighPerfPrefix.Automata.Patterns;

/// <summary>
/// Parses a glob: <c>*</c> and <c>?</c> stop at a slash, <c>**</c> does not, brackets hold a class, braces a choice, and a backslash escapes.
/// </summary>
internal sealed class GlobParser(string text) : PatternReader(text, "glob")
{
    private static readonly CharacterSet Slash = CharacterSet.Of('/');
    private static readonly Syntax WithinName = Syntax.AnyOf(Slash.Complement());
    private static readonly Syntax Anything = new Syntax.Repeat(Syntax.AnyOf(CharacterSet.All), 0, null);
    private static readonly Syntax AnyFolders = new Syntax.Repeat(new Syntax.Sequence([Anything, LiteralOf('/')]), 0, 1);

    public Syntax Parse() => ReadSequence(startsName: true, nesting: 0);

    protected override (int Character, CharacterSet? Named) ReadMember() => (TryRead(@"\") ? ReadEscaped() : ReadCharacter(), null);

    /// <summary>Whether a name of the path starts after a part, given whether one starts before it.</summary>
    private static bool StartsNameAfter(Syntax part, bool before) => part switch
    {
        Syntax.Literal literal => literal.Text[^1] == '/',
        Syntax.Sequence sequence => sequence.Parts.Aggregate(before, (starts, next) => StartsNameAfter(next, starts)),
        Syntax.Choice choice => choice.Options.TrueForAll(option => StartsNameAfter(option, before)),
        _ => ReferenceEquals(part, AnyFolders),
    };

    /// <summary>Reads to the end of the glob, or inside a choice to the end of an option.</summary>
    private Syntax.Sequence ReadSequence(bool startsName, int nesting)
    {
        var sequence = new Syntax.Sequence([]);
        for (int plainBraces = 0; !Rest.IsEmpty && (nesting == 0 || plainBraces > 0 || Rest[0] is not (',' or '}'));)
        {
            bool isChoice = StartsChoice();
            plainBraces += Rest[0] == '{' && !isChoice ? 1 : Rest[0] == '}' ? -1 : 0;
            Syntax part = isChoice ? ReadChoice(startsName, nesting + 1) : ReadPart(startsName);
            startsName = StartsNameAfter(part, startsName);
            sequence.Add(part);
        }

        return sequence;
    }

    private Syntax ReadPart(bool startsName) =>
        startsName && TryRead("**/") ? AnyFolders
        : TryRead("**") ? Anything
        : TryRead("*") ? new Syntax.Repeat(WithinName, 0, null)
        : TryRead("?") ? WithinName
        : TryRead("[") ? ReadClass()
        : LiteralOf(ReadMember().Character);

    /// <summary>A class matches a slash only by listing it.</summary>
    private Syntax.Class ReadClass()
    {
        Syntax.Class read = ReadClass(Position - 1, isNegated: TryRead("!") || TryRead("^"));
        return read with { BuiltIn = read.IsNegated ? read.BuiltIn.Union(Slash) : read.BuiltIn.Except(Slash) };
    }

    private Syntax.Choice ReadChoice(bool startsName, int nesting)
    {
        int opening = Position++;
        RequireShallow(nesting, opening);
        var choice = new Syntax.Choice([]);
        do
        {
            choice.Options.Add(ReadSequence(startsName, nesting));
        }
        while (TryRead(","));
        return TryRead("}") ? choice : throw Mistake("a { that no } closes", opening, @"close it, or write \{ for a brace");
    }

    /// <summary>A brace is plain unless a comma comes before the next closing brace, and the pair has a comma of its own.</summary>
    private bool StartsChoice()
    {
        if (Rest[0] != '{' || !Rest[..Math.Max(Rest.IndexOf('}'), 0)].Contains(','))
        {
            return false;
        }

        (int depth, bool hasComma) = (1, false);
        for (int place = 1; place < Rest.Length && depth > 0; place += Rest[place] == '\\' ? 2 : 1)
        {
            depth += Rest[place] == '{' ? 1 : Rest[place] == '}' ? -1 : 0;
            hasComma |= Rest[place] == ',' && depth == 1;
        }

        return depth == 0 && hasComma;
    }
}
