using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using HighPerfPrefix.Native.Abi;

namespace HighPerfPrefix.Native.Tests;

/// <summary>The C# exports, in the words of <see cref="HeaderDeclarations"/>.</summary>
internal static class ExportedDeclarations
{
    private static readonly Dictionary<Type, string> Primitives = new()
    {
        [typeof(void)] = "void",
        [typeof(sbyte)] = "char",
        [typeof(byte)] = "uint8_t",
        [typeof(int)] = "int",
        [typeof(uint)] = "uint32_t",
        [typeof(long)] = "int64_t",
        [typeof(ulong)] = "uint64_t",
        [typeof(double)] = "double",
        [typeof(nuint)] = "size_t",
        [typeof(Status)] = "hpprefix_status",
    };

    public static IEnumerable<string> All() =>
        from type in typeof(Status).Assembly.GetTypes()
        from method in type.GetMethods(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic)
        let name = method.GetCustomAttribute<UnmanagedCallersOnlyAttribute>()?.EntryPoint
        where name is not null
        select $"{Spell(method.ReturnType)} {name}({string.Join(", ", method.GetParameters().Select(Describe))})";

    private static string Describe(ParameterInfo parameter) => $"{Spell(parameter.ParameterType)} {SnakeCase(parameter.Name)}";

    private static string Spell(Type type) =>
        type.IsFunctionPointer ? $"{Spell(type.GetFunctionPointerReturnType())}(*)({string.Join(',', type.GetFunctionPointerParameterTypes().Select(Spell))})"
        : type.IsPointer ? $"{Spell(type.GetElementType())}*"
        : Primitives.GetValueOrDefault(type) ?? $"hpprefix_{SnakeCase(type.Name[1..])}";

    private static string SnakeCase(string name) => Regex.Replace(name, "(?<=.)(?=[A-Z])", "_").ToLowerInvariant();
}
