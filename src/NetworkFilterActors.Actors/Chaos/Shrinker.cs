using System.Diagnostics;
using NetworkFilterActors.Actors.Faults;

namespace NetworkFilterActors.Actors.Chaos;

/// <summary>
/// Makes a failing plan of faults as small as it can while it still fails: fewer faults, then fewer nodes and links,
/// then shorter windows.
/// </summary>
/// <param name="graph">The graph.</param>
/// <param name="rounds">About how many rounds a run has.</param>
/// <param name="fails">Runs a plan, and says whether it fails in the same way.</param>
internal sealed class Shrinker(Graph graph, int rounds, Func<Fault[], bool> fails)
{
    /// <summary>After this long it gives the smallest plan so far.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(45);

    private readonly Stopwatch _running = new();

    public int Trials { get; private set; }

    public bool WasCutShort => _running.Elapsed > Patience;

    public Fault[] Shrink(Fault[] plan)
    {
        _running.Restart();
        while (Smaller(plan).TakeWhile(_ => !WasCutShort).FirstOrDefault(Fails) is { } smaller)
        {
            plan = smaller;
        }

        _running.Stop();
        return plan;
    }

    private bool Fails(Fault[] plan)
    {
        Trials++;
        return fails(plan);
    }

    private IEnumerable<Fault[]> Smaller(Fault[] plan) =>
        FaultType
            .Halves(plan)
            .Concat(plan.Length > 2 ? plan.Select((_, gone) => plan.Where((_, at) => at != gone).ToArray()) : [])
            .Concat(
                plan.Index()
                    .SelectMany(
                        entry => entry.Item.Type.Simpler(entry.Item, graph, rounds),
                        (entry, simpler) => (Fault[])[.. plan[..entry.Index], simpler, .. plan[(entry.Index + 1)..]]
                    )
            );
}
