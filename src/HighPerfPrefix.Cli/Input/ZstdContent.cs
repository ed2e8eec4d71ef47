using HighPerfPrefix.Cli.Platform;
using ZstdSharp;
using ZstdSharp.Unsafe;

namespace HighPerfPrefix.Cli.Input;

/// <summary>The unpacked bytes of zstd frames. Damage, an early end or other data after them is an <see cref="InvalidDataException"/>.</summary>
internal sealed class ZstdContent(string name, Stream packed) : SequentialStream
{
    private readonly DecompressionStream _zstd = new(packed, checkEndOfStream: true);

    public static ReadOnlySpan<byte> Signature => [0x28, 0xB5, 0x2F, 0xFD];

    /// <summary>pzstd starts with a frame that holds no content.</summary>
    public static ReadOnlySpan<byte> SkippableSignature => [0x50, 0x2A, 0x4D, 0x18];

    public override int Read(Span<byte> buffer)
    {
        try
        {
            return _zstd.Read(buffer);
        }
        catch (ZstdException error) when (error.Code == ZSTD_ErrorCode.ZSTD_error_frameParameter_windowTooLarge)
        {
            throw new CommandException($"{name} is zstd data that takes more than 128 MiB to unpack; pipe it through zstd -dc --long=31.");
        }
        catch (Exception error) when (error is ZstdException or EndOfStreamException)
        {
            throw new InvalidDataException(error.Message, error);
        }
    }

    protected override void Dispose(bool disposing)
    {
        _zstd.Dispose();
        base.Dispose(disposing);
    }
}
