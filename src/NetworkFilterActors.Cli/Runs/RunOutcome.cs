using System.Text.Json;
using System.Text.Json.Nodes;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Reports;
using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>How one run ended.</summary>
/// <param name="Exit">The exit code that it would give alone.</param>
/// <param name="Summary">Its summary.json, if it finished.</param>
/// <param name="Model">Gives its model, likewise.</param>
/// <param name="Failure">Why it did not.</param>
internal sealed record RunOutcome(
    int Exit,
    JsonNode? Summary = null,
    Func<FilterModel>? Model = null,
    string? Failure = null
)
{
    /// <summary>Null without a model, and for a program that publishes no filter.</summary>
    public Func<Graph>? Graph => Model is null || (bool?)Summary?["isUnscored"] == true ? null : () => Model().Graph;

    public static RunOutcome Of(Exception failure) =>
        new(failure is RunInterruptedException ? ExitCode.Resumable : ExitCode.BadInput, Failure: failure.Message);

    public static RunOutcome InFolder(string folder) =>
        new(ExitCode.Success, JsonNode.Parse(File.ReadAllText(Path.Combine(folder, OutputFolder.Summary))), () =>
            ModelFile.Read(Path.Combine(folder, OutputFolder.Model))
        );

    /// <summary>Fits, and writes nothing.</summary>
    public static RunOutcome InMemory(RunSettings settings, RunInputs inputs, CancellationToken cancellation)
    {
        try
        {
            UserProgram? program =
                settings.Fit.Method == FitMethod.Program ? settings.Program!.Load(TextWriter.Null) : null;
            FitResult result = Identification.Fit(
                inputs.Problem,
                inputs.Options with
                {
                    Program = program,
                },
                settings.CreateEngine(null, inputs.Links),
                new SolverState(),
                cancellation
            );
            RunSummary summary = RunOutputs.Describe(settings, inputs, result).Summary;
            return new(ExitCode.Success, JsonSerializer.SerializeToNode(summary, JsonFiles.Default.RunSummary), () =>
                result.Model
            );
        }
        catch (Exception failure) when (failure is RunInterruptedException or ProgramException)
        {
            return Of(failure);
        }
    }

    /// <summary>
    /// The same run without faults. Every engine gives the same model, so a cluster's workers are spared.
    /// </summary>
    public static RunOutcome WithoutFaults(RunSettings settings, RunInputs inputs, CancellationToken cancellation) =>
        InMemory(
            settings.WithOnly([]) with
            {
                Engine = settings.Engine == EngineKind.Cluster ? EngineKind.Actors : settings.Engine,
            },
            inputs,
            cancellation
        );
}
