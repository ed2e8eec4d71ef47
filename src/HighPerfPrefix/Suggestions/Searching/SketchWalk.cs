using System.Numerics;
using System.Runtime.Intrinsics;
using System.Text;
using HighPerfPrefix.Automata;

namespace HighPerfPrefix.Suggestions;

/// <summary>Steps a search with typos over a <see cref="TrieSketch"/>, and hands it each start that matches, or that may lead to a match.</summary>
internal sealed class SketchWalk
{
    private readonly TrieSketch _sketch;
    private readonly TypoAutomaton _automaton;
    private readonly TypoSearch _search;
    private readonly byte[] _path = new byte[1 + (4 * TrieSketch.MaxDepth)];

    // The class of each character of the text, placed so that those around a row's depth start at that depth.
    private readonly uint[] _classes;
    private long _visited;

    public SketchWalk(TrieSketch sketch, ReadOnlySpan<FoldedCharacter> text, TypoAutomaton automaton, TypoSearch search)
    {
        (_sketch, _automaton, _search) = (sketch, automaton, search);
        _classes = new uint[text.Length + (2 * TypoAutomaton.MaxTypos) + Vector256<uint>.Count];
        for (int i = 0; i < text.Length; i++)
        {
            _classes[TypoAutomaton.MaxTypos + i] = TrieSketch.ClassOf(text[i].Value);
        }
    }

    public void Run(KeyKind kind)
    {
        _path[0] = (byte)kind;
        Visit(_sketch.RestOf((int)kind), _automaton.Start, length: 1);
    }

    private void Visit(SketchRest node, TypoRow row, int length)
    {
        // Only a forged sketch has a node that lies too deep, or on two paths.
        IndexFormatException.ThrowIf(row.Depth == TrieSketch.MaxDepth || (_visited += node.ChildCount) > _sketch.Count);

        // A character that is nowhere near in the text is a typo, and every such one leads to the same row. Mostly that has no typo to spare.
        Fate ofOthers = _automaton.StepMatching(row, places: 0, out TypoRow mistyped);
        uint afterOthers = ofOthers == Fate.Dead ? 0 : ClassesAt(mistyped, TypoAutomaton.PlacesGoingOn(mistyped));
        uint near = ofOthers == Fate.Dead ? ClassesAt(row, TypoAutomaton.PlacesGoingOn(row))
            : ofOthers == Fate.AllMatch || _automaton.TakesStrays(mistyped) ? uint.MaxValue
            : ClassesAt(row, TypoAutomaton.PlacesGoingOn(row) | (row.Reached << 1));
        ReadOnlySpan<SketchNode> children = _sketch.ChildrenOf(node);
        for (int i = 0; i < children.Length; i++)
        {
            if (((TrieSketch.ClassOf(children[i].Character) & near) | (children[i].Next & afterOthers)) != 0)
            {
                Enter(children[i], node.FirstChild + (long)i, row, length);
            }
        }
    }

    private void Enter(SketchNode child, long number, in TypoRow before, int length)
    {
        Fate fate = _automaton.Step(before, child.Character, out TypoRow row), ahead = fate;
        TypoRow guess = row;
        ahead = ahead == Fate.Undecided ? StepClasses(ref guess, child.Next) : ahead;
        if (ahead == Fate.Dead)
        {
            return;
        }

        SketchRest rest = _sketch.RestOf(number);
        ahead = ahead == Fate.Undecided ? StepClasses(ref guess, rest.Second) : ahead;
        if (ahead == Fate.Dead || (ahead == Fate.Undecided && StepClasses(ref guess, rest.Third) == Fate.Dead))
        {
            return;
        }

        IndexFormatException.ThrowIf(!Rune.IsValid(child.Character));
        length += new Rune(child.Character).EncodeToUtf8(_path.AsSpan(length));
        if (fate == Fate.AllMatch)
        {
            _search.TakeAllUnder(_path.AsSpan(0, length));
        }
        else if (rest.ChildCount == 0)
        {
            _search.WalkFrom(_path.AsSpan(0, length), row);
        }
        else
        {
            Visit(rest, row, length);
        }
    }

    /// <summary>Steps as if one character could be each of some classes at once. So a row that dies here would with every real one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Fate StepClasses(ref TypoRow row, uint classes)
    {
        Vector256<uint> around = Vector256.Create(_classes, row.Depth) & Vector256.Create(classes);
        return _automaton.StepMatching(row, Vector256.Equals(around, Vector256<uint>.Zero).ExtractMostSignificantBits() ^ byte.MaxValue, out row);
    }

    /// <summary>The classes of the text's characters at some places of a row, whatever their typos.</summary>
    private uint ClassesAt(in TypoRow row, uint places)
    {
        uint classes = 0;
        for (places = (byte)(places | (places >> 8) | (places >> 16)); places != 0; places &= places - 1)
        {
            classes |= _classes[row.Depth + BitOperations.TrailingZeroCount(places)];
        }

        return classes;
    }
}
