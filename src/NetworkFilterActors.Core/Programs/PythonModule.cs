using System.Diagnostics;
using System.Reflection;

namespace NetworkFilterActors.Programs;

/// <summary>
/// A copy of the Python module nfa for one program, so that it can be imported with nothing installed.
/// </summary>
internal sealed class PythonModule : IDisposable
{
    private const string Prefix = "nfa/";
    private const string SearchPath = "PYTHONPATH";

    private DirectoryInfo? _folder;

    public void OfferTo(ProcessStartInfo start)
    {
        try
        {
            _folder = Directory.CreateTempSubdirectory("nfa-python-");
            _folder.CreateSubdirectory(Prefix);
            Assembly own = typeof(PythonModule).Assembly;
            foreach (
                string name in own.GetManifestResourceNames()
                    .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
            )
            {
                using Stream source = own.GetManifestResourceStream(name)!;
                using FileStream copy = File.Create(Path.Combine(_folder.FullName, name));
                source.CopyTo(copy);
            }

            start.Environment.TryGetValue(SearchPath, out string? others);
            start.Environment[SearchPath] = others is { Length: > 0 }
                ? $"{_folder.FullName}{Path.PathSeparator}{others}"
                : _folder.FullName;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // Most programs do not need it, and one that does will say that the import failed.
        }
    }

    public void Dispose()
    {
        try
        {
            Interlocked.Exchange(ref _folder, null)?.Delete(recursive: true);
        }
        catch (IOException)
        {
            // Something else has cleaned the temporary folder.
        }
    }
}
