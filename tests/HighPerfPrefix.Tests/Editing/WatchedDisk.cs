using System.Runtime.InteropServices;
using System.Text;

namespace HighPerfPrefix.Tests.Editing;

internal enum DiskCall
{
    Write,
    Truncate,
    Flush,
    Rename,
}

internal enum DiskFault
{
    /// <summary>One call fails.</summary>
    Once,

    /// <summary>So do all after it, until the disk is repaired.</summary>
    Lasting,

    /// <summary>The process is as good as killed: until then no call reaches the system, which keeps what it has in its cache.</summary>
    Death,
}

/// <summary>Follows all that this process does to one folder, through watched_disk.c. It fails a chosen call, and knows what a power cut could leave.</summary>
internal sealed class WatchedDisk : IDisposable
{
    private const int InputOutputError = 5, NoSpace = 28;

    private static readonly nint Hook = NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), "disk_watcher");

    private readonly string _path;
    private readonly (int Call, DiskFault Kind)? _fault;
    private readonly Watcher _watcher;
    private readonly Dictionary<string, CachedFile> _files = [];

    // The files that the path has led to since its folder was flushed.
    private readonly List<CachedFile> _atPath = [];
    private bool _isRepaired;

    public WatchedDisk(string path, (int Call, DiskFault Kind)? fault)
    {
        (_path, _fault, _watcher) = (path, fault, Watch);
        _atPath.Add(_files[path] = new CachedFile(File.ReadAllBytes(path)));
        Marshal.WriteIntPtr(Hook, Marshal.GetFunctionPointerForDelegate(_watcher));
    }

    private delegate int Watcher(DiskCall call, nint path, nint bytes, nint length, long offset);

    public List<DiskCall> Calls { get; } = [];

    public bool HasFailed => Calls.Count > _fault?.Call;

    /// <summary>Runs before each call. It must not throw.</summary>
    public Action BeforeCall { get; set; }

    public IEnumerable<byte[]> AfterPowerCut() => _atPath.SelectMany(file => file.AfterPowerCut());

    public void Repair() => _isRepaired = true;

    public void Dispose()
    {
        Marshal.WriteIntPtr(Hook, 0);
        GC.KeepAlive(_watcher);
    }

    private int Watch(DiskCall call, nint name, nint address, nint length, long offset)
    {
        string path = Marshal.PtrToStringUTF8(name), folder = Path.GetDirectoryName(_path);
        if (path != folder && Path.GetDirectoryName(path) != folder)
        {
            return 0;
        }

        byte[] bytes = new byte[length];
        if (length > 0)
        {
            Marshal.Copy(address, bytes, 0, bytes.Length);
        }

        lock (_files)
        {
            BeforeCall?.Invoke();
            bool isFirstFault = Calls.Count == _fault?.Call, fails = isFirstFault || (HasFailed && !_isRepaired && _fault?.Kind != DiskFault.Once);
            Calls.Add(call);
            CachedFile file = path == folder ? null : _files[path] = _files.GetValueOrDefault(path) ?? new CachedFile([]);
            if (!fails)
            {
                Follow(call, file, (int)offset, bytes);
            }
            else if (call == DiskCall.Flush && _fault?.Kind != DiskFault.Death)
            {
                file?.FailFlush();
            }

            return !fails ? 0 : call == DiskCall.Write ? NoSpace : InputOutputError;
        }
    }

    private void Follow(DiskCall call, CachedFile file, int offset, byte[] bytes)
    {
        switch (call)
        {
            case DiskCall.Flush when file is null:
                _atPath.RemoveRange(0, _atPath.Count - 1);
                break;
            case DiskCall.Flush:
                file.Flush();
                break;
            case DiskCall.Rename:
                _atPath.Add(_files[Encoding.UTF8.GetString(bytes)] = file);
                break;
            default:
                file.Add(offset, call == DiskCall.Write ? bytes : null);
                break;
        }
    }
}
