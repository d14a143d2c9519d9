using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.Loader;

namespace NetworkFilterActors.Programs;

/// <summary>
/// A user's assembly with its own packages, in whatever versions its build put beside it. Only our own assemblies are
/// shared, so that its program is a <see cref="NodeProgram"/>.
/// </summary>
internal sealed class ProgramContext(string path) : AssemblyLoadContext(Path.GetFileName(path))
{
    private static readonly ConcurrentDictionary<string, Lazy<Assembly>> Loaded = new();
    private static readonly string[] Shared = ["Core", "Actors", "Cluster", "Formats"];

    private readonly AssemblyDependencyResolver _resolver = new(path);

    /// <summary>A file is loaded once. One that the host itself is made of stays the host's.</summary>
    public static Assembly Open(string path) =>
        Default.Assemblies.FirstOrDefault(assembly => assembly.Location == path)
        ?? Loaded.GetOrAdd(path, _ => new(() => new ProgramContext(path).LoadFromAssemblyPath(path))).Value;

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        // A library that was only copied beside it is in no list of dependencies.
        string file = _resolver.ResolveAssemblyToPath(assemblyName)
            ?? Path.Combine(Path.GetDirectoryName(path)!, $"{assemblyName.Name}.dll");
        bool isOurs = Shared.Any(own => assemblyName.Name == $"{nameof(NetworkFilterActors)}.{own}");
        return isOurs || !File.Exists(file) ? null : LoadFromAssemblyPath(file);
    }

    protected override nint LoadUnmanagedDll(string unmanagedDllName) =>
        _resolver.ResolveUnmanagedDllToPath(unmanagedDllName) is { } file ? LoadUnmanagedDllFromPath(file) : 0;
}
