using System.Text.Json;
using NetworkFilterActors.Actors;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Reports;
using NetworkFilterActors.Reports.Pages;
using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>
/// Most of a small fit's time goes into loading code. While the first core reads the files and fits, this has a second
/// one load what comes later, by using it on a toy.
/// </summary>
internal static class WarmUp
{
    public static void Begin()
    {
        if (Environment.ProcessorCount > 1)
        {
            new Thread(Run) { IsBackground = true }.Start();
        }
    }

    private static void Run()
    {
        try
        {
            var toy = Problem.FromPairs(
                Graph.FromEdges(3, [(0, 1), (1, 2)]),
                [
                    [1, 0, 2, 1],
                    [0, 3, 1, 1],
                    [2, 1, 0, 5],
                ],
                [
                    [4, 1, 0, 1],
                    [1, 1, 2, 0],
                    [0, 2, 7, 1],
                ]
            );
            var inputs = new RunInputs(
                toy,
                new FitOptions
                {
                    Order = 1,
                    Shift = ShiftFamily.Laplacian,
                    MaxIterations = 1,
                },
                null,
                [],
                []
            );
            FitResult result = Identification.Fit(
                toy,
                inputs.Options,
                new ActorEngine(),
                new SolverState(),
                CancellationToken.None
            );
            (RunSummary summary, RunDetails details) = RunOutputs.Describe(new RunSettings(), inputs, result);
            new RunReport(result.Model, summary, details).Build();
            JsonSerializer.Serialize(Stream.Null, summary, JsonFiles.Default.RunSummary);
        }
        catch (InputException)
        {
            // Bad settings in NFA_CONFIG, which the real run reports.
        }
    }
}
