using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace NetworkFilterActors.Programs;

/// <summary>
/// The processes that stem from one program. Those whose parent has ended are no longer in its tree, so they are known
/// by a mark in the environment that they inherit. Only Linux shows that.
/// </summary>
internal sealed class Descendants
{
    private const string Variable = "NFA_PROGRAM_ID";

    private readonly string _mark = Guid.NewGuid().ToString("N");

    public void Mark(ProcessStartInfo start) => start.Environment[Variable] = _mark;

    public void End()
    {
        byte[] entry = Encoding.ASCII.GetBytes($"{Variable}={_mark}");
        foreach (string folder in OperatingSystem.IsLinux() ? Directory.GetDirectories("/proc") : [])
        {
            try
            {
                if (
                    int.TryParse(Path.GetFileName(folder), out int id)
                    && File.ReadAllBytes($"{folder}/environ").AsSpan().IndexOf(entry) >= 0
                )
                {
                    using var orphan = Process.GetProcessById(id);
                    orphan.Kill();
                }
            }
            catch (Exception failure)
                when (failure
                        is IOException
                            or UnauthorizedAccessException
                            or ArgumentException
                            or InvalidOperationException
                            or Win32Exception
                )
            {
                // It is another user's, or it has just ended.
            }
        }
    }
}
