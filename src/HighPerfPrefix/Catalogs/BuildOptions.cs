using HighPerfPrefix.Building;
using HighPerfPrefix.Catalogs;
using HighPerfPrefix.Engines.Automaton.Building;
using HighPerfPrefix.Engines.Grammar.Building;
using HighPerfPrefix.Engines.Heavy;
using HighPerfPrefix.Engines.Paged;
using HighPerfPrefix.Engines.Paged.Building;
using HighPerfPrefix.Engines.Paper;
using HighPerfPrefix.Files;
using HighPerfPrefix.Format;
using HighPerfPrefix.Sorting;
using HighPerfPrefix.Stores.External;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

/// <summary>
/// The settings of a build: which engine searches, where the keys go, which differences in text are ignored, and what
/// the build may use.
/// </summary>
/// <remarks>
/// The defaults give one file that holds the keys and answers every search. The same keys, engine and storage always
/// give the same bytes.
/// </remarks>
/// <example>
/// <code>
/// var options = new BuildOptions { KeyStorage = KeyStorage.Compressed, MaxThreads = 1 };
/// using PrefixIndex index = PrefixIndex.Build(["march", "may"], options);
/// Console.WriteLine(index.Info.KeyStorage); // Compressed
/// </code>
/// </example>
public sealed record BuildOptions
{
    private readonly Remark _engineIsNamed;

    /// <summary>The engine. The default is <see cref="IndexEngine.Blocked"/>.</summary>
    public IndexEngine Engine { get; init => (field, NamesEngine) = (value, true); }

    /// <summary>Whether <see cref="IndexEngine.Blocked"/> trades speed for space: under 8 bits per key on typical sets, with the same key reads.</summary>
    public bool Compact { get; init; }

    /// <summary>
    /// Whether <see cref="IndexEngine.Automaton"/> or <see cref="IndexEngine.Grammar"/> also holds the keys reversed, which about doubles
    /// the file. Searches with typos are then several times faster, and so are patterns that end in plain text, such as <c>**/zlib.h</c>.
    /// </summary>
    public bool BothEnds { get; init; }

    /// <summary>
    /// The bytes in a page of <see cref="IndexEngine.Paged"/> before it is compressed, from 64 to 1 MiB. The default is 32 KiB. Smaller pages are
    /// quicker to read and to decode, and larger ones give a smaller file.
    /// </summary>
    public int? PageSize { get; init; }

    /// <summary>The paper's c for <see cref="IndexEngine.ConstantTime"/>: 2, the default, or more. More levels are smaller on long keys, and slower.</summary>
    public int ConstantTimeLevels { get; init; } = Engines.Paper.ConstantTimeLevels.Default;

    /// <summary>Where the keys go. The default is <see cref="KeyStorage.Embedded"/>.</summary>
    public KeyStorage KeyStorage { get; init; }

    /// <summary>The differences in text that the index ignores. Keys are stored, ordered and returned in their folded form.</summary>
    public TextFolding Folding { get; init; }

    /// <summary>Whether keys have weights, for <c>Top</c> and <c>Sum</c>. A key that is added without one weighs 1, so this alone counts duplicates.</summary>
    public bool Weighted { get; init; }

    /// <summary>Whether keys have values, and which one a repeated key keeps. The default is <see cref="ValueMode.None"/>.</summary>
    public ValueMode Values { get; init; }

    /// <summary>Whether a key out of order throws <see cref="KeyOrderException"/>. By default the builder sorts.</summary>
    public bool RequireSorted { get; init; }

    /// <summary>The most threads to use. The default is one for each processor.</summary>
    public int? MaxThreads { get; init; }

    /// <summary>
    /// The most bytes of memory for sorting keys; what does not fit is sorted in runs on disk. It must be at least 16 times
    /// the longest key. The default is a quarter of the machine's or container's memory. The engine's own tables come
    /// after the sort and are not bounded by it: about a byte per key for <see cref="IndexEngine.Blocked"/> on typical sets, far more for the paper's.
    /// Only <see cref="IndexEngine.Automaton"/> keeps to it, and refuses a set that needs more.
    /// </summary>
    public long? MemoryLimit { get; init; }

    /// <summary>The folder for temporary files. The default is the output's, or the system's for an index in memory.</summary>
    public string? TemporaryDirectory { get; init; }

    /// <summary>Told how far <see cref="PrefixIndexBuilder.Build"/> or a merge has come, from any thread but one at a time.</summary>
    public IProgress<BuildProgress>? Progress { get; init; }

    /// <summary>Whether the engine was set, even to the default. A merge then does not keep that of its input.</summary>
    internal bool NamesEngine { get => _engineIsNamed.Holds; init => _engineIsNamed = new Remark(value); }

    /// <inheritdoc cref="BuildContext.Editor"/>
    internal FileLock? Editor { get; init; }

    internal TrieLimits TrieLimits { get; init; } = new();

    internal BlockLimits BlockLimits { get; init; } = new();

    internal AutomatonShape AutomatonShape { get; init; } = new();

    /// <summary>Lets a test get several levels of pages from few keys.</summary>
    internal int? PackedRootBytes { get; init; }

    internal PageSizes PageSizes => new(PageSize ?? PageFormat.DefaultPage, PackedRootBytes ?? PageSizes.DefaultRoot);

    internal long MemoryToUse => MemoryLimit ?? ExternalSorter.DefaultLimit;

    /// <summary>Lets a test build as a machine with another ICU would.</summary>
    internal Repertoire? Repertoire { get; init; }

    internal KeyFolder? Folder => KeyFolder.For(Folding, Repertoire);

    internal Alphabet Alphabet { get; init; } = Alphabet.Bytes;

    /// <summary>The symbols that the paper's engines branch on, where they are not the alphabet's own.</summary>
    internal int? TrieSymbolBits { get; init; }

    /// <summary>Lets a test choose the range locator of the paper's engines, whatever the keys.</summary>
    internal bool? UsesAnchors { get; init; }

    /// <summary>The text file that external keys come from.</summary>
    internal SidecarWriter? Sidecar { get; init; }

    internal PaperSettings PaperSettings => new(Engine == IndexEngine.ZFast, ConstantTimeLevels, Alphabet, TrieSymbolBits ?? (int)Alphabet, UsesAnchors);

    /// <summary>An engine that holds the keys needs no store beside it.</summary>
    internal KeyStorage StoreToWrite => EngineCatalog.Of(this).HoldsKeys ? KeyStorage.None : KeyStorage;

    internal bool HasPayloads => Weighted || Values != ValueMode.None;

    /// <summary>Checks the options, and sets up a build of a file, or of an index in memory.</summary>
    internal BuildContext Start(string? path, CancellationToken cancellationToken)
    {
        Validate();
        if (TemporaryDirectory is not null)
        {
            // A folder that will not do should fail the build now, not an hour into it.
            TemporaryFile.Scratch(TemporaryDirectory).Dispose();
        }

        return new BuildContext(MaxThreads ?? Environment.ProcessorCount, Progress, cancellationToken)
        {
            ScratchFolder = path is null ? null : TemporaryDirectory ?? AtomicFile.FolderOf(path),
            Editor = Editor,
        };
    }

    internal ExternalSorter NewSorter(BuildContext context, bool hasTags) =>
        new(MemoryToUse, context.ScratchFolder ?? TemporaryDirectory ?? Path.GetTempPath(), context, hasTags);

    internal void Validate()
    {
        if (!Enum.IsDefined(Engine) || !Enum.IsDefined(KeyStorage))
        {
            throw new ArgumentException($"The options name the engine '{Engine}' and the key storage '{KeyStorage}', and one of them does not exist.");
        }

        if (Compact && Engine != IndexEngine.Blocked)
        {
            throw new ArgumentException("Only the blocked engine has a compact setting; choose that engine, or leave the setting off.");
        }

        if (PageSize is not null && (Engine != IndexEngine.Paged || PageSize is < PageFormat.SmallestPage or > PageFormat.LargestPage))
        {
            throw new ArgumentException(
                $"Only the paged engine has a page size, from {PageFormat.SmallestPage} to {PageFormat.LargestPage} bytes; " +
                "choose that engine and such a size, or leave it unset.");
        }

        if (BothEnds && Engine is not (IndexEngine.Automaton or IndexEngine.Grammar or IndexEngine.Auto))
        {
            throw new ArgumentException("Only the automaton and grammar engines can hold the keys from both ends; choose one of those, or auto.");
        }

        if (EngineCatalog.Of(this).HoldsKeys && KeyStorage is KeyStorage.None or KeyStorage.External)
        {
            throw new ArgumentException(
                $"The {EngineCatalog.Of(this).Kind.ToString().ToLowerInvariant()} engine is its keys, compressed, so they cannot be left out or kept " +
                "elsewhere; leave that choice unset, or choose another engine.");
        }

        if (KeyStorage == KeyStorage.External && Sidecar is null)
        {
            throw new ArgumentException("External keys stay in a sorted text file, which this build does not have; build a sidecar of that file.");
        }

        if (!KeyFolder.IsDefined(Folding))
        {
            throw new ArgumentException($"The options name the folding '{Folding}', which does not exist.");
        }

        if (Alphabet != Alphabet.Bytes && (Folding != TextFolding.None || KeyStorage is not (KeyStorage.Embedded or KeyStorage.None)))
        {
            throw new ArgumentException(
                "Bit strings and tokens are not folded, and their keys are embedded or left out; set Folding and KeyStorage accordingly.");
        }

        if (!Enum.IsDefined(Values))
        {
            throw new ArgumentException($"The options name the value mode '{Values}', which does not exist.");
        }

        if (HasPayloads && KeyStorage == KeyStorage.External)
        {
            throw new ArgumentException("A sidecar has no weights or values, since each line of its text is one whole key; embed or compress the keys.");
        }

        if (Alphabet == Alphabet.Bits ? Weighted : Alphabet != Alphabet.Bytes && HasPayloads)
        {
            throw new ArgumentException("Bit strings have no weights, and tokens no weights or values; leave Weighted and Values unset.");
        }

        if (TemporaryDirectory is "")
        {
            throw new ArgumentException("The name of the temporary directory is empty; name a folder, or leave it unset.");
        }

        ArgumentOutOfRangeException.ThrowIfLessThan(MemoryLimit ?? 1, 1, nameof(MemoryLimit));
        ArgumentOutOfRangeException.ThrowIfLessThan(MaxThreads ?? 1, 1, nameof(MaxThreads));
        ArgumentOutOfRangeException.ThrowIfLessThan(ConstantTimeLevels, 2);
    }

    /// <summary>A fact about options that does not make them unequal to others.</summary>
    private readonly record struct Remark(bool Holds)
    {
        public bool Equals(Remark other) => true;

        public override int GetHashCode() => 0;
    }
}
