using System.Runtime.InteropServices;
using HighPerfPrefix.Format;

namespace HighPerfPrefix.Tests.Damage;

/// <summary>Makes seeded, damaged copies of a file. Every section gets the same share, so small ones are covered densely.</summary>
internal sealed class Mutator
{
    private static readonly SectionType[] Types = Enum.GetValues<SectionType>();

    private readonly Random _random = new(1);
    private readonly byte[] _intact;
    private readonly Section[] _sections;
    private readonly FileHeader _header;
    private readonly byte[][] _commits;

    public Mutator(byte[] intact)
    {
        using var file = IndexFile.Open(intact);
        (_intact, _sections, _header) = (intact[..(int)file.Length], [.. file.Sections], file.Header);
        _commits = file.Commits?.CommitsAfter(null).Select(content => content.ToArray()).ToArray();
    }

    /// <summary>The file with its list of sections changed, under a correct header and table.</summary>
    public byte[] Rewrite(Action<List<(SectionType Type, byte[] Content)>> change)
    {
        List<(SectionType, byte[])> sections =
        [
            .. _sections.Select(section => (section.Type, _intact.AsSpan((int)section.Offset, (int)section.Length).ToArray())),
        ];
        change(sections);
        using var writer = new IndexFileWriter(path: null);
        bool hasFront = sections is [(SectionType.TableCopy, _), ..];
        if (hasFront)
        {
            writer.BeginFront();
        }

        foreach ((SectionType type, byte[] content) in sections.Skip(hasFront ? 1 : 0))
        {
            writer.Append(content);
            writer.EndSection(type);
        }

        using IndexFile file = writer.Commit(_header.KeyCount, _header.KeySetId);
        return WithCommits(file.Content.AsSpan().ToArray(), _commits);
    }

    /// <summary>The file with the contents of its commits changed, in correct records.</summary>
    public byte[] RewriteCommits(Action<List<byte[]>> change)
    {
        List<byte[]> commits = [.. _commits.Select(content => content.ToArray())];
        change(commits);
        return WithCommits(_intact, commits);
    }

    public byte[] Next()
    {
        if (_commits is not null && _random.Next(4) > 0)
        {
            return RewriteCommits(ChangeCommits);
        }

        if (_random.Next(12) == 0)
        {
            return Rewrite(ChangeSections);
        }

        byte[] file = [.. _intact];
        Section section = _sections[_random.Next(_sections.Length)];
        Span<byte> target = _random.Next(24) switch
        {
            0 => file.AsSpan(0, FileHeader.SizeInBytes),
            1 => MemoryMarshal.AsBytes(new Span<long>(ref MemoryMarshal.AsRef<FileHeader>(file.AsSpan()).KeyCount)),
            2 => file.AsSpan(^(_sections.Length * Section.SizeInBytes)),
            _ => file.AsSpan((int)section.Offset, (int)section.Length),
        };
        for (int changes = 1 << _random.Next(3); changes > 0 && target.Length >= sizeof(long); changes--)
        {
            Change(target);
        }

        Checksums.Recompute(file);
        return WithCommits(file, _commits);
    }

    /// <summary>Appends commits to any sections, unless they are null.</summary>
    public static byte[] WithCommits(byte[] sections, IEnumerable<byte[]> commits)
    {
        if (commits is null)
        {
            return sections;
        }

        byte[] file =
        [
            .. sections,
            .. new byte[CommitSlots.SizeInBytes],
            .. commits.SelectMany(IEnumerable<byte> (content) => [.. BitConverter.GetBytes(content.Length), .. content, .. new byte[sizeof(ulong)]]),
        ];
        MemoryMarshal.AsRef<FileHeader>(file.AsSpan()).Version = FileHeader.VersionWithChanges;
        Checksums.Recompute(file);
        return file;
    }

    private void ChangeCommits(List<byte[]> commits)
    {
        int chosen = _random.Next(commits.Count);
        switch (_random.Next(16))
        {
            case 0:
                commits.RemoveAt(chosen);
                break;
            case 1:
                commits.Insert(_random.Next(commits.Count + 1), commits[chosen]);
                break;
            case 2:
                commits[chosen] = commits[chosen][.._random.Next(commits[chosen].Length)];
                break;
            case < 8:
                // Nearly every large change breaks a length, and the file then does not open.
                commits[chosen][_random.Next(commits[chosen].Length)] ^= (byte)(1 << _random.Next(8));
                break;
            default:
                // A commit's fields are not aligned.
                Change(commits[chosen].AsSpan(_random.Next(sizeof(long))));
                break;
        }
    }

    private void ChangeSections(List<(SectionType Type, byte[] Content)> sections)
    {
        int chosen = _random.Next(sections.Count);
        (SectionType type, byte[] content) = sections[chosen];
        switch (_random.Next(4))
        {
            case 0:
                sections.RemoveAt(chosen);
                break;
            case 1:
                sections.Insert(0, (Types[_random.Next(Types.Length)], content));
                break;
            case 2:
                sections[chosen] = (type, content[.._random.Next(content.Length)]);
                break;
            default:
                sections[chosen] = (type, content[..Math.Max(content.Length - _random.Next(1, 9), 0)]);
                break;
        }
    }

    private void Change(Span<byte> target)
    {
        // Much of a small file is padding, so a zero gets drawn again a few times.
        Span<long> words = MemoryMarshal.Cast<byte, long>(target);
        int word = _random.Next(words.Length);
        for (int draws = 0; draws < 3 && words[word] == 0; draws++)
        {
            word = _random.Next(words.Length);
        }

        Span<byte> from = target[((word * sizeof(long)) + _random.Next(sizeof(long)))..];
        switch (_random.Next(6))
        {
            case 0:
                from[0] ^= (byte)(1 << _random.Next(8));
                break;
            case 1:
                _random.NextBytes(from[..Math.Min(from.Length, _random.Next(1, 12))]);
                break;
            case 2:
                from[..Math.Min(from.Length, 1 << _random.Next(8))].Fill(_random.Next(2) == 0 ? byte.MinValue : byte.MaxValue);
                break;
            default:
                words[word] = Interesting(words[word]);
                break;
        }
    }

    /// <summary>A number near the old one, near a size that a check may compare it with, or where arithmetic overflows.</summary>
    private long Interesting(long old)
    {
        long[] bases =
        [
            old,
            old,
            0,
            _header.KeyCount,
            _intact.Length,
            1L << _random.Next(64),
            old + (1L << _random.Next(64)),
            int.MaxValue,
            FileHeader.MaxKeyCount,
            long.MaxValue,
        ];
        return bases[_random.Next(bases.Length)] + _random.Next(-1, 2);
    }
}
