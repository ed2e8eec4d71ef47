namespace HighPerfPrefix.Vectors;

/// <summary>
/// The operations on vectors of unsigned bytes that a kernel needs, at one width, so that it is written once for all.
/// A group is 16 lanes: shuffles inside a group are cheap on every processor.
/// </summary>
internal interface ILanes<TVector>
    where TVector : struct
{
    static abstract int Count { get; }

    static abstract TVector Load(ref readonly byte first);

    /// <summary>The same 16 bytes of a constant in every group.</summary>
    static abstract TVector LoadGroup(ref readonly byte first);

    /// <summary>The first 16 of 32 bytes in every group, and the other 16 likewise.</summary>
    static abstract (TVector First, TVector Next) LoadTwoGroups(ref readonly byte first);

    static abstract TVector Repeat(byte value);

    static abstract TVector And(TVector left, TVector right);

    static abstract TVector Add(TVector left, TVector right);

    static abstract TVector Min(TVector left, TVector right);

    /// <summary>Divides each lane by nine, as a multiplication by a ninth, rounded up, that is exact for bytes.</summary>
    static abstract (TVector Quotient, TVector Remainder) DivideByNine(TVector value);

    /// <summary>Each lane takes the lane of its group that its index, below 16, names.</summary>
    static abstract TVector Shuffle(TVector groups, TVector indices);

    static abstract TVector IfLess(TVector left, TVector right, TVector then, TVector otherwise);

    static abstract TVector IfEqual(TVector left, TVector right, TVector then, TVector otherwise);

    /// <summary>Each group takes the one that is one or two after it. Past the last one, groups come from the filler.</summary>
    static abstract TVector GroupAhead(TVector groups, TVector filler, bool skipOne);

    static abstract TVector RepeatFirstLane(TVector value);

    /// <summary>One bit for each lane, set where left is at most right.</summary>
    static abstract ulong AtMost(TVector left, TVector right);
}
