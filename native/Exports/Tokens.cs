using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using static HighPerfPrefix.Native.Pointers;

namespace HighPerfPrefix.Native.Exports;

/// <summary>Indexes of token sequences.</summary>
internal static unsafe class Tokens
{
    [UnmanagedCallersOnly(EntryPoint = "hpprefix_token_index_build")]
    public static Status Build(sbyte* path, CTokenBatch* keys, uint tokenBits, uint flags, CBuildOptions* options, CTokenIndex** @out) =>
        Handles.Create(@out, () =>
        {
            BuildOptions settings = BuildSettings.Read(flags, options) with
            {
                Alphabet = tokenBits is 16 or 32 ? (Alphabet)tokenBits : throw StatusException.Invalid($"A token cannot have {tokenBits} bits; use 16 or 32."),
            };
            using PrefixIndexBuilder builder = path is null ? new(settings) : new(Pointers.Path(path), settings);
            var key = new Scratch<byte>(stackalloc byte[TokenKeys.StackBytes]);
            for (nuint number = 0, count = CountOf(keys); number < count; number++, key.Length = 0)
            {
                builder.Add(TokenKeys.TryEncode(SequenceOf(keys, number), (int)tokenBits / 8, ref key)
                    ? key.Written
                    : throw StatusException.Invalid($"Sequence {number} is too long, or has a token that needs more than {tokenBits} bits; allow 32."));
            }

            key.Dispose();
            return new TokenKeys(builder.Build());
        });

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_token_index_open")]
    public static Status Open(sbyte* path, uint flags, CTokenIndex** @out) =>
        Handles.Create(@out, () =>
            new TokenKeys((PrefixIndex)Opening.Checked(flags, loading => TokenKeys.Open(IndexFile.Open(Pointers.Path(path), loading)))));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_token_index_verify")]
    public static Status Verify(CTokenIndex* index) => Failure.Guard(() => Handles.Of(index).Bytes.Verify());

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_token_index_save")]
    public static Status Save(CTokenIndex* index, sbyte* path) => Failure.Guard(() => Handles.Of(index).Bytes.Save(Pointers.Path(path)));

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_token_index_close")]
    public static void Close(CTokenIndex* index) => Handles.Close(index);

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_token_index_key_count")]
    public static Status KeyCount(CTokenIndex* index, ulong* @out)
    {
        try
        {
            Result(@out) = (ulong)Handles.Of(index).Bytes.KeyCount;
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_token_index_locate")]
    public static Status Locate(CTokenIndex* index, uint* prefix, nuint length, CRange* @out)
    {
        try
        {
            Result(@out) = Handles.Of(index).Ask(Items(prefix, length), Span<byte>.Empty, static (keys, bytes, _) => keys.Bytes.Locate(bytes));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_token_index_contains")]
    public static Status Contains(CTokenIndex* index, uint* key, nuint length, int* @out)
    {
        try
        {
            Result(@out) = Handles.Of(index).Ask(Items(key, length), Span<byte>.Empty, static (keys, bytes, _) => keys.Bytes.Contains(bytes) ? 1 : 0);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_token_index_get_key")]
    public static Status GetKey(CTokenIndex* index, ulong rank, uint* tokens, nuint capacity, nuint* @out)
    {
        try
        {
            TokenKeys keys = Handles.Of(index);
            Result(@out) = (nuint)keys.CopyKey(Queries.RankIn(keys.Bytes, rank), Items(tokens, capacity));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_next_tokens")]
    public static Status NextTokens(CTokenIndex* index, uint* prefix, nuint length, uint* tokens, nuint capacity, nuint* @out)
    {
        try
        {
            Result(@out) = (nuint)List(Handles.Of(index), Items(prefix, length), Items(tokens, capacity));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_next_tokens_batch")]
    public static Status NextTokensBatch(CTokenIndex* index, CTokenBatch* prefixes, uint* tokens, nuint capacity, ulong* ends)
    {
        try
        {
            Span<uint> room = Items(tokens, capacity);
            ulong total = 0;
            for (nuint number = 0, count = CountOf(prefixes); number < count; number++)
            {
                Require(ends);
                ends[number] = total += (uint)List(Handles.Of(index), SequenceOf(prefixes, number), room[(int)Math.Min(total, capacity)..]);
            }

            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hpprefix_next_token_masks")]
    public static Status NextTokenMasks(CTokenIndex* index, CTokenBatch* prefixes, byte* masks, nuint width)
    {
        try
        {
            for (nuint number = 0, count = CountOf(prefixes); number < count; number++)
            {
                Span<bool> mask = Items((bool*)masks + (number * width), width, nameof(masks));
                mask.Clear();
                Handles.Of(index).Ask(SequenceOf(prefixes, number), mask, static (keys, bytes, flags) => keys.Follower.Mark(bytes, flags));
            }

            return Status.Ok;
        }
        catch (Exception error)
        {
            return Failure.Report(error);
        }
    }

    private static int List(TokenKeys index, ReadOnlySpan<uint> prefix, Span<uint> room) =>
        index.Ask(prefix, room, static (keys, bytes, tokens) => keys.Follower.List(bytes, tokens));

    private static nuint CountOf(CTokenBatch* batch)
    {
        Require(batch);
        LengthOf((byte*)batch->Tokens, batch->Length, "tokens");
        LengthOf((byte*)batch->Offsets, batch->Count, "offsets");
        return batch->Count;
    }

    private static ReadOnlySpan<uint> SequenceOf(CTokenBatch* batch, nuint number)
    {
        // Every loop over a batch comes through here.
        Checkpoint.Pass(CancellationToken.None);
        (ulong start, ulong end) = (batch->Offsets[number], batch->Offsets[number + 1]);
        return start <= end && end <= batch->Length ? Items(batch->Tokens + start, (nuint)(end - start), "tokens") : throw StatusException.Invalid(
            $"Sequence {number} of the batch runs from offset {start} to {end}; offsets must not decrease, and must stay within the {batch->Length} tokens.");
    }
}
