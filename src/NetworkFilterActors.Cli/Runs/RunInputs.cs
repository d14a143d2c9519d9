using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Graphs;
using NetworkFilterActors.Formats.Joining;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>A run's problem and options, loaded or generated, with whatever is known about it beside.</summary>
internal sealed record RunInputs(
    Problem Problem,
    FitOptions Options,
    IReadOnlyList<double>? TrueWeights,
    double[][]? Positions,
    IReadOnlyList<string> Notes,
    IReadOnlyList<string> Warnings
)
{
    public static RunInputs Of(RunSettings settings)
    {
        RunInputs inputs;
        if (settings.Generate is { } shape)
        {
            Identification.RequireMemory(
                shape.Nodes,
                (long)shape.Nodes * Math.Min(shape.Degree, shape.Nodes) / 2,
                shape.Samples,
                settings.Fit,
                settings.CreateEngine(null)
            );
            SyntheticCase generated = SyntheticCase.Generate(shape, settings.Fit.Seed);
            inputs = new RunInputs(
                generated.Problem,
                settings.Fit,
                generated.Truth.Weights,
                generated.Positions,
                [],
                []
            );
        }
        else
        {
            LoadedProblem loaded = settings.Files.Load();
            inputs = new RunInputs(loaded.Problem, settings.Fit, null, loaded.Positions, loaded.Notes, loaded.Warnings);
        }

        Graph graph = inputs.Problem.Graph;
        double[]? Weights(string? file, double absent) =>
            file is null
                ? null
                : Join.WeightsOn(
                    graph,
                    GraphFile.Read(
                        file,
                        settings.Files.Options with
                        {
                            GraphLayout = null,
                        },
                        new NodeNames(graph.Nodes)
                    ),
                    file,
                    absent
                );
        return inputs with
        {
            TrueWeights = Weights(settings.TruthFile, 0) ?? inputs.TrueWeights,
            Options = inputs.Options with
            {
                InitialWeights = Weights(settings.InitialFile, 0),
                RhoPerEdge = Weights(settings.RhoFile, 1),
            },
        };
    }
}
