using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Benchmarks;

/// <summary>Whether a watch stays right when more happens than one clean cut.</summary>
internal sealed class AftermathSweep(Options options)
{
    public void Run()
    {
        foreach (
            string kind in Aftermath.Kinds.Where(kind => options.Optional("--only")?.Split(',').Contains(kind) != false)
        )
        {
            (int Seed, Aftermath Run)[] runs =
            [
                .. options
                    .Seeds(first: 1000, 20)
                    .AsParallel()
                    .AsOrdered()
                    .Select(seed => (seed, new Aftermath(kind, seed))),
            ];
            Console.WriteLine(
                $"{kind}: {runs.Count(one => one.Run.IsExact)} of {runs.Length} exact, "
                    + $"{runs.Count(one => one.Run is { IsExact: false, IsWarned: true })} more with the warning, "
                    + $"{runs.Count(one => one.Run is { IsExact: true, IsWarned: true })} with both"
            );
            Array.ForEach(Array.FindAll(runs, one => !one.Run.IsExact), one =>
                Console.WriteLine($"  {one.Seed} {one.Run}")
            );
        }
    }
}
