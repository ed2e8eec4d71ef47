using ClangSharp;
using ClangSharp.Interop;
using HighPerfPrefix.Native.Generator;

namespace HighPerfPrefix.Native.Tests;

/// <summary>What clang finds in a header: a line for each function, struct and constant. C# has no const, so that is left out.</summary>
internal static class HeaderDeclarations
{
    public static List<string> Parse(string text)
    {
        using var header = new ParsedHeader(text);
        return [.. header.Declarations.SelectMany(Describe), .. header.Constants.Select(constant => $"{constant.Name} = {constant.Value}")];
    }

    private static IEnumerable<string> Describe(Decl declaration) => declaration switch
    {
        FunctionDecl function =>
            [
                $"{Spell(function.ReturnType)} {function.Name}" +
                $"({string.Join(", ", function.Parameters.Select(parameter => $"{Spell(parameter.Type)} {parameter.Name}"))})",
            ],
        RecordDecl { IsCompleteDefinition: true } record =>
            [$"struct {record.Name} of {record.TypeForDecl.Handle.SizeOf} bytes: {string.Join(", ", record.Fields.Select(Describe))}"],
        RecordDecl opaque => [$"struct {opaque.Name}"],
        EnumDecl => [],

        // A function pointer is spelled out wherever it is used.
        TypedefDecl alias => alias.UnderlyingType.CanonicalType is not BuiltinType ? [] : [$"typedef {Spell(alias.UnderlyingType)} {alias.Name}"],
        _ => [$"unexpected {declaration.DeclKindName}"],
    };

    private static string Describe(FieldDecl field) => $"{Spell(field.Type)} {field.Name} at {field.Handle.OffsetOfField / 8}";

    private static string Spell(ClangSharp.Type type)
    {
        CXType spelled = type.AsString.EndsWith("_fn", StringComparison.Ordinal) ? type.Handle.Declaration.TypedefDeclUnderlyingType : type.Handle;
        return spelled.Spelling.ToString().Replace("const ", "", StringComparison.Ordinal).Replace(" ", "", StringComparison.Ordinal);
    }
}
