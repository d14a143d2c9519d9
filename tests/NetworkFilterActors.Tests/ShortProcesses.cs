using System.Runtime.CompilerServices;

namespace NetworkFilterActors.Tests;

/// <summary>
/// The processes that tests start live for a second or two, too briefly to gain from compiling their warm methods
/// again. Doing so only for hot ones saves a quarter of a small cluster's processor time, and changes no result.
/// </summary>
internal static class ShortProcesses
{
    private const int CallsOfHotMethod = 10_000;

    /// <summary>The runtime reads the number as hexadecimal.</summary>
    [ModuleInitializer]
    internal static void StartCheaply()
    {
        Environment.SetEnvironmentVariable("DOTNET_TC_CallCountThreshold", $"{CallsOfHotMethod:x}");

        // Threads that spin, and code that is mapped twice, only take the cores from the other tests.
        Environment.SetEnvironmentVariable("DOTNET_ThreadPool_UnfairSemaphoreSpinLimit", "0");
        Environment.SetEnvironmentVariable("DOTNET_EnableWriteXorExecute", "0");
    }
}
