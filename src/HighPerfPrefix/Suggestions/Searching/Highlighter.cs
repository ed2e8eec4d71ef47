using System.Globalization;
using HighPerfPrefix.Automata;

namespace HighPerfPrefix.Suggestions;

/// <summary>Finds the parts of a name that a query matched, by folding the name again.</summary>
internal static class Highlighter
{
    /// <summary>The parts in order, with none empty and none overlapping.</summary>
    public static Range[] Find(in CharacterMap map, string text, ReadOnlySpan<FoldedCharacter> query, Candidate found)
    {
        (int typos, MatchPlace place) = (found.Tier.Typos, found.Tier.Place);
        using var name = new FoldedName(
            map, text, stackalloc FoldedCharacter[FoldedText.StackCharacters], enough: place == MatchPlace.Start ? query.Length + typos + 1 : int.MaxValue);
        return place == MatchPlace.Words ? OfWords(name, text, query, found.Match.Words!)
            : InText(AsOneText(name, query, typos, place), text) is var part && part.End.Value > part.Start.Value ? [part] : [];
    }

    /// <summary>Of the parts that are as close to the query, it takes the first word's.</summary>
    private static ReadOnlySpan<FoldedCharacter> AsOneText(in FoldedName name, scoped ReadOnlySpan<FoldedCharacter> query, int typos, MatchPlace place)
    {
        TypoAutomaton? automaton = typos == 0 ? null : KeyFinder.AutomatonOf(query, typos, matchesPrefixes: false);
        for (int start = 0; start < name.Characters.Length; start++)
        {
            if ((place == MatchPlace.Start ? name.StartsSpelling(start) : name.StartsLaterWord(start))
                && LongestMatch(name.From(start), query, automaton) is { IsEmpty: false } match)
            {
                return match;
            }
        }

        return [];
    }

    private static Range[] OfWords(in FoldedName name, string text, scoped ReadOnlySpan<FoldedCharacter> query, WordMatch[] matches)
    {
        List<Range> parts = new(matches.Length);
        for (int place = 0, word = 0; parts.Count < matches.Length && (place = name.NextWord(place)) < name.Characters.Length; place++, word++)
        {
            foreach ((Range typed, int matched, int typos) in matches)
            {
                if (matched == word)
                {
                    TypoAutomaton? automaton = typos == 0 ? null : KeyFinder.AutomatonOf(query[typed], typos, matchesPrefixes: false);
                    parts.Add(InText(LongestMatch(name.WordAt(place), query[typed], automaton), text));
                }
            }
        }

        return Joined(parts);
    }

    /// <summary>The words after an elision and among initials lie within others.</summary>
    private static Range[] Joined(List<Range> parts)
    {
        parts.Sort(static (one, other) => one.Start.Value - other.Start.Value);
        int kept = 0;
        for (int i = 0; i < parts.Count; i++)
        {
            if (kept > 0 && parts[i].Start.Value < parts[kept - 1].End.Value)
            {
                parts[kept - 1] = parts[kept - 1].Start..Math.Max(parts[kept - 1].End.Value, parts[i].End.Value);
            }
            else if (parts[i].End.Value > parts[i].Start.Value)
            {
                parts[kept++] = parts[i];
            }
        }

        parts.RemoveRange(kept, parts.Count - kept);
        return [.. parts];
    }

    /// <summary>The longest start of a text that the automaton matches, or with none the query itself.</summary>
    private static ReadOnlySpan<FoldedCharacter> LongestMatch(
        ReadOnlySpan<FoldedCharacter> text, scoped ReadOnlySpan<FoldedCharacter> query, TypoAutomaton? typos)
    {
        int end = 0;
        if (typos is not TypoAutomaton automaton)
        {
            while (end < Math.Min(text.Length, query.Length) && text[end].Value == query[end].Value)
            {
                end++;
            }

            return end == query.Length ? text[..end] : [];
        }

        TypoRow row = automaton.Start;
        for (int next = 0; next < text.Length && automaton.Step(row, text[next].Value, out row) != Fate.Dead; next++)
        {
            // The space after a word is no reason to go on.
            bool isSpare = end > 0 && text[next].Value == CharacterMap.Separator;
            end = automaton.IsMatch(row) && !isSpare ? next + 1 : end;
        }

        return text[..end];
    }

    private static Range InText(ReadOnlySpan<FoldedCharacter> match, string text)
    {
        (int start, int end) = match is [.., var last] ? (match[0].Start, last.Start == last.End && match.Length > 1 ? match[^2].End : last.End) : (0, 0);

        // A letter cannot be shown apart from its marks.
        while (end > start && end < text.Length && !char.IsAscii(text[end]) && CharUnicodeInfo.GetUnicodeCategory(text, end)
            is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark or UnicodeCategory.EnclosingMark)
        {
            end += char.IsHighSurrogate(text[end]) ? 2 : 1;
        }

        return start..end;
    }
}
