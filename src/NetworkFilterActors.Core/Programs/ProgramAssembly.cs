using System.Reflection;

namespace NetworkFilterActors.Programs;

/// <summary>Finds a <see cref="NodeProgram"/> in a user's assembly.</summary>
internal static class ProgramAssembly
{
    public static Type Find(string path, string? name)
    {
        Type[] programs =
        [
            .. TypesIn(path)
                .Where(type =>
                    type.IsSubclassOf(typeof(NodeProgram)) && !type.IsAbstract && !type.ContainsGenericParameters
                ),
        ];
        Type[] named = Array.FindAll(programs, type => name is null || type.FullName == name || type.Name == name);
        if (named is not [var found])
        {
            string has =
                programs.Length == 0
                    ? "has no class that derives from NodeProgram"
                    : $"has {Plural.FirstFew([.. programs.Select(type => type.FullName!)], most: 10)}. "
                        + $"Name one of them, as in {path}:{programs[0].FullName}";
            throw new InputException($"{path} {has}.");
        }

        return found.GetConstructor(Type.EmptyTypes) is not null
            ? found
            : throw new InputException($"{found.FullName} in {path} needs a public constructor without arguments.");
    }

    private static Type[] TypesIn(string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException($"The program {path} does not exist.");
        }

        try
        {
            return ProgramContext.Open(Path.GetFullPath(path)).GetTypes();
        }
        catch (Exception failure)
            when (failure
                    is BadImageFormatException
                        or IOException
                        or ReflectionTypeLoadException
                        or InvalidOperationException
            )
        {
            throw new InputException($"Cannot load {path} as a .NET assembly: {failure.Message}", failure);
        }
    }
}
