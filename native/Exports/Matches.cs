using HighPerfPrefix.Text;
using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>The keys that are prefixes of a string.</summary>
internal static unsafe class Matches
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_prefixes_of")]
    public static Status PrefixesOf(CIndex* index, byte* text, nuint length, CKeyMatch* matches, nuint capacity, nuint* @out)
    {
        try
        {
            Span<CKeyMatch> room = Items(matches, capacity);
            int count = 0;
            foreach (KeyMatch match in Handles.Of(index).PrefixesOf(Bytes(text, length)))
            {
                if (count < room.Length)
                {
                    room[count] = ToC(match);
                }

                count++;
            }

            Result(@out) = (nuint)count;
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_longest_prefix_of")]
    public static Status LongestPrefixOf(CIndex* index, byte* text, nuint length, CKeyMatch* @out)
    {
        try
        {
            Result(@out) = Handles.Of(index).LongestPrefixOf(Bytes(text, length)) is KeyMatch match ? ToC(match) : new CKeyMatch { Rank = Constants.NoRank };
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_text_length")]
    public static Status TextLength(CIndex* index, byte* text, nuint length, nuint keyLength, nuint* @out)
    {
        try
        {
            Result(@out) = (nuint)new MatchText(Bytes(text, length), Handles.Of(index).Folder).LengthCovering(int.CreateSaturating(keyLength));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    private static CKeyMatch ToC(KeyMatch match) => new() { Rank = (ulong)match.Rank, Length = (nuint)match.Length };
}
