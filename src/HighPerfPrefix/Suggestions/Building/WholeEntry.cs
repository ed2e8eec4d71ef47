using System.Text;
using System.Text.Unicode;
using HighPerfPrefix.Format;

namespace HighPerfPrefix.Suggestions;

/// <summary>An entry with all that a build needs of it.</summary>
internal sealed record WholeEntry(byte[] Text, double Weight, byte[] Value, List<Extra> Extras)
{
    /// <summary>The order of standings, but for the rule that of two equal entries the older comes first.</summary>
    public static int Compare(WholeEntry one, WholeEntry other) =>
        one.Weight != other.Weight ? other.Weight.CompareTo(one.Weight) : one.Text.AsSpan().SequenceCompareTo(other.Text);

    /// <summary>What is wrong with an entry and how to mend it, if anything is.</summary>
    public static string? FaultOf(ReadOnlySpan<byte> text, double weight, ReadOnlySpan<byte> value, bool takesValues) =>
        text.Length > TextStore.MaxTextBytes ? $"has {text.Length} bytes, and the limit is {TextStore.MaxTextBytes}; shorten it"
        : !Utf8.IsValid(text) ? "is not UTF-8; convert it"
        : !double.IsFinite(weight) ? "has a weight that is not a finite number; give it one"
        : !value.IsEmpty && !takesValues ? "has a value, but this suggester stores none; ask for values in the options of its build"
        : null;

    /// <summary>Reads one from a commit, and checks that a build can take it.</summary>
    public static WholeEntry Read(ref RecordReader commit, Catalogue origin)
    {
        var entry = new WholeEntry([.. commit.ReadBytes()], commit.Read<double>(), [.. commit.ReadBytes()], []);
        IndexFormatException.ThrowIf(FaultOf(entry.Text, entry.Weight, entry.Value, origin.HasValues) is not null);
        for (int left = commit.Read<int>(); left > 0; left--)
        {
            (KeyKind kind, byte field) = (commit.Read<KeyKind>(), commit.Read<byte>());
            ArraySegment<byte> text = commit.ReadBytes(kind == KeyKind.Keyword ? int.MaxValue : TextStore.MaxTextBytes);
            IndexFormatException.ThrowIf(!Utf8.IsValid(text) || kind is not (KeyKind.AliasStart or KeyKind.Keyword or KeyKind.Filter));
            entry.Extras.Add(new Extra(kind, field, Encoding.UTF8.GetString(text)));
        }

        return entry;
    }

    public void Write(List<byte> record)
    {
        record.WriteBytes(Text);
        record.Write(Weight);
        record.WriteBytes(Value);
        record.Write(Extras.Count);
        foreach ((KeyKind kind, byte field, string text) in Extras)
        {
            record.AddRange([(byte)kind, field]);
            record.WriteBytes(Encoding.UTF8.GetBytes(text));
        }
    }
}
