namespace HighPerfPrefix.Native.Abi;

/// <summary><c>hpprefix_status</c>. The header explains each.</summary>
internal enum Status
{
    Ok = 0,
    InvalidArgument = 1,
    OutOfMemory = 2,
    Damaged = 3,
    InternalError = 4,
    NotFound = 5,
    PermissionDenied = 6,
    IoError = 7,
    WrongKind = 8,
    Truncated = 9,
    Newer = 10,
    NoKeys = 11,
    CallbackFailed = 12,
    WrongKeys = 13,
    OutOfRange = 14,
    KeyOrder = 15,
    Cancelled = 16,
    Unsupported = 17,
    NoIcu = 18,
    ValueConflict = 19,
    WeightOverflow = 20,
}
