using System.Reflection;
using Akka.Configuration;

namespace NetworkFilterActors.Actors.Hosting;

/// <summary>The HOCON files of config/, built in, under those of the folder that NFA_CONFIG names.</summary>
internal static class AkkaSettings
{
    /// <summary>
    /// Below this many multiply-adds for one message on every link, a second thread costs more in messages between
    /// cores than it saves.
    /// </summary>
    private const long WorkPerThread = 200_000;

    public static Config Local() => Load(typeof(AkkaSettings).Assembly, "local.conf");

    public static Config Load(Assembly assembly, string name)
    {
        using var reader = new StreamReader(assembly.GetManifestResourceStream(name)!);
        Config builtIn = ConfigurationFactory.ParseString(reader.ReadToEnd());
        string? folder = Environment.GetEnvironmentVariable("NFA_CONFIG");
        if (string.IsNullOrEmpty(folder))
        {
            return builtIn;
        }

        if (!Directory.Exists(folder))
        {
            throw new InputException($"NFA_CONFIG is '{folder}', which is not a folder.");
        }

        string path = Path.Combine(folder, name);
        return File.Exists(path) ? ReadOverrides(path).WithFallback(builtIn) : builtIn;
    }

    public static int MostThreads(Config config) =>
        config.GetInt("nfa.threads") is > 0 and var threads ? threads : Environment.ProcessorCount;

    public static int Threads(int most, long work) => (int)Math.Clamp(work / WorkPerThread, 1, most);

    private static Config ReadOverrides(string path)
    {
        try
        {
            // A copy of release 0.1.0's files names these types by their namespaces then.
            string text = File.ReadAllText(path)
                .Replace("Actors.NodeMailboxType", "Actors.Hosting.NodeMailboxType")
                .Replace("Cluster.WireSerializer", "Cluster.Wire.WireSerializer")
                .Replace("Cluster.RefusingSerializer", "Cluster.Wire.RefusingSerializer")
                .Replace("Cluster.WireMessage", "Cluster.Wire.WireMessage");
            return ConfigurationFactory.ParseString(text);
        }
        catch (Exception failure) when (failure is FormatException or IOException or ConfigurationException)
        {
            throw new InputException($"{path}: {failure.Message}", failure);
        }
    }
}
