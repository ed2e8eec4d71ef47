using System.Diagnostics;
using System.Text.RegularExpressions;
using ClangSharp;
using ClangSharp.Interop;

namespace HighPerfPrefix.Native.Generator;

/// <summary>A member of one of the header's enums, or a macro.</summary>
internal sealed record Constant(string Name, ulong Value, bool IsStatus);

/// <summary>What clang finds in the C header. The declarations last until disposal.</summary>
internal sealed class ParsedHeader : IDisposable
{
    private const string Probe = "value_of_";

    private readonly CXIndex _index = CXIndex.Create();
    private readonly TranslationUnit _unit;

    public ParsedHeader(string text)
    {
        // A macro has a value only where it is used.
        string probed = Regex.Replace(text, @"#define (HPPREFIX_\w+) .*", $"$0\nstatic const uint64_t {Probe}$1 = $1;");
        using var source = CXUnsavedFile.Create("hpprefix.c", probed);
        _unit = TranslationUnit.GetOrCreate(
            CXTranslationUnit.Parse(
                _index, "hpprefix.c", ["-std=c99", "-isystem", CompilerHeaders()], [source], CXTranslationUnit_Flags.CXTranslationUnit_None));

        // After an error clang still gives layouts, but wrong ones.
        if (string.Join('\n', _unit.Handle.DiagnosticSet.Select(diagnostic => diagnostic.ToString())) is [_, ..] errors)
        {
            Dispose();
            throw new InvalidDataException($"The header does not compile:\n{errors}");
        }
    }

    public IEnumerable<Decl> Declarations => Everything.Where(declaration => !IsProbe(declaration));

    public IEnumerable<Constant> Constants => Everything.SelectMany(declaration => declaration switch
    {
        EnumDecl group => group.Enumerators.Select(member => new Constant(member.Name, (ulong)member.InitVal, group.Enumerators[0].Name == "HPPREFIX_OK")),
        VarDecl probe when IsProbe(probe) => [new Constant(probe.Name[Probe.Length..], probe.Handle.Evaluate.AsUnsigned, IsStatus: false)],
        _ => [],
    });

    private IEnumerable<Decl> Everything => _unit.TranslationUnitDecl.Decls.Where(declaration => declaration.Location.IsFromMainFile);

    public void Dispose()
    {
        _unit.Dispose();
        _index.Dispose();
    }

    private static bool IsProbe(Decl declaration) => declaration is VarDecl variable && variable.Name.StartsWith(Probe, StringComparison.Ordinal);

    private static string CompilerHeaders()
    {
        using Process gcc = Process.Start(new ProcessStartInfo("gcc", "-print-file-name=include") { RedirectStandardOutput = true })!;
        return gcc.StandardOutput.ReadToEnd().Trim();
    }
}
