namespace HighPerfPrefix.Engines.Automaton;

/// <summary>A step of the automaton: the byte that it reads, whether a key ends after that byte, and where it leads.</summary>
internal readonly record struct Arc(ulong Bits)
{
    public const int TargetShift = 9;

    /// <summary>The target of an arc that ends every key through it. It is a base in the first block, where no arc lies.</summary>
    public const ulong Leaf = 1;

    public byte Byte => (byte)Bits;

    /// <summary>1 if a key ends here, else 0.</summary>
    public long EndedKeys => (long)(Bits >> 8) & 1;

    public bool EndsKey => (Bits & 0x100) != 0;

    /// <summary>A state's base if it is below the number of slots, and else that much past the offset of a label.</summary>
    public ulong Target => Bits >> TargetShift;

    public static Arc Of(byte value, bool endsKey, ulong target) => new((target << TargetShift) | (endsKey ? 0x100u : 0) | value);
}

/// <summary>A run of states that have one arc each and end no key, as their bytes and the last arc.</summary>
internal readonly ref struct Label(ReadOnlySpan<byte> text, Arc last)
{
    /// <summary>The last arc's byte is in the text, so its place holds the length less one.</summary>
    public const int MaxLength = 256;

    public ReadOnlySpan<byte> Text { get; } = text;

    public Arc Last { get; } = last;
}
