using System.Reflection;
using Akka.Configuration;

namespace NetworkFilterActors.Actors;

/// <summary>The HOCON files of config/, built in, under those of the folder that NFA_CONFIG names.</summary>
internal static class AkkaSettings
{
    /// <summary>
    /// Below this many multiply-adds per hop, a second thread costs more in messages between cores than it saves.
    /// </summary>
    private const long WorkPerThread = 200_000;

    public static Config Local() => Load(typeof(AkkaSettings).Assembly, "local.conf");

    public static Config Load(Assembly assembly, string name)
    {
        using var reader = new StreamReader(assembly.GetManifestResourceStream(name)!);
        Config builtIn = ConfigurationFactory.ParseString(reader.ReadToEnd());
        if (Environment.GetEnvironmentVariable("NFA_CONFIG") is not { Length: > 0 } folder)
        {
            return builtIn;
        }

        string path = Path.Combine(folder, name);
        try
        {
            return !Directory.Exists(folder)
                    ? throw new InputException($"NFA_CONFIG is '{folder}', which is not a folder.")
                : File.Exists(path) ? ConfigurationFactory.ParseString(File.ReadAllText(path)).WithFallback(builtIn)
                : builtIn;
        }
        catch (Exception failure) when (failure is FormatException or IOException or ConfigurationException)
        {
            throw new InputException($"{path}: {failure.Message}", failure);
        }
    }

    public static int MostThreads(Config config) =>
        config.GetInt("nfa.threads") is > 0 and var threads ? threads : Environment.ProcessorCount;

    /// <summary>The multiply-adds of one hop, with a message counted as a hundred.</summary>
    public static long Work(int slots, NodeSignals signals) => (long)slots * (signals.X.Length + 100);

    public static int Threads(int most, long work) => (int)Math.Clamp(work / WorkPerThread, 1, most);
}
