namespace HighPerfPrefix.Vectors;

/// <summary>The widest vectors that this process uses.</summary>
internal static class VectorWidth
{
    public static string Name =>
        Lanes512.IsSupported ? "avx512" : Lanes256.IsSupported ? "avx2" : Lanes128.IsSupported ? "vector128" : "scalar";
}
