namespace HighPerfPrefix.Automata.Patterns;

/// <summary>A parsed glob or regular expression.</summary>
internal abstract record Syntax
{
    /// <summary>Characters that stand for themselves. They are one node, since folding can join or split neighbours.</summary>
    public sealed record Literal(string Text) : Syntax;

    /// <summary>One character that is listed or lies in a built-in class, or if it is negated one that does neither. Only the listed ones are folded.</summary>
    public sealed record Class(CharacterSet Listed, CharacterSet BuiltIn, bool IsNegated) : Syntax
    {
        /// <summary>The listed characters that stand alone, and not in a range.</summary>
        public IReadOnlyList<int> Alone { get; init; } = [];
    }

    public sealed record Sequence(List<Syntax> Parts) : Syntax
    {
        public void Add(Syntax part)
        {
            if (part is Literal next && Parts is [.., Literal last])
            {
                Parts[^1] = new Literal(last.Text + next.Text);
            }
            else
            {
                Parts.Add(part);
            }
        }
    }

    public sealed record Choice(List<Syntax> Options) : Syntax;

    /// <summary>With no most, there is no upper bound.</summary>
    public sealed record Repeat(Syntax Body, int Least, int? Most) : Syntax;

    /// <summary>The start or the end of a key, where the pattern can be nowhere else. So it matches the empty string.</summary>
    public sealed record Anchor(bool IsStart, int Position) : Syntax;

    public static Syntax AnyOf(CharacterSet builtIn) => new Class(CharacterSet.Empty, builtIn, IsNegated: false);
}
