using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Programs;

/// <summary>The options that go with a node program.</summary>
internal static class ProgramRules
{
    public const string NoProgram =
        "The method 'program' needs a program. Give it on the command line, with --program.";

    /// <summary>
    /// Only its end shows whether a program names its iterations. In a comparison the limit may be for the other
    /// methods, and is then no mistake.
    /// </summary>
    public static IEnumerable<string> UnusedLimits(FitOptions options, bool namesIterations, bool isFilter)
    {
        const string NoIterations = "--max-iterations cannot limit this program, since it published no iteration.";
        if (options.MaxIterations is not null && !namesIterations)
        {
            yield return options.IsCompared
                ? NoIterations
                : throw new InputException($"{NoIterations} Publish one with each estimate, or use --max-time.");
        }

        if (options.TargetNmse > 0 && !isFilter)
        {
            yield return "--target-nmse did nothing, since the program published no filter.";
        }
    }

    /// <summary>Nobody is there to choose a model, so the options are settled here.</summary>
    public static FitOptions Settled(FitOptions options, SolverState state)
    {
        if (options is { Method: FitMethod.Program, Program: null })
        {
            throw new InputException(NoProgram);
        }

        if (options.Order is null || options.Shift is null)
        {
            state.Note(
                "No model is chosen for a node program. An automatic order is 1, and an automatic shift the Laplacian."
            );
        }

        if (options.Starts is not null)
        {
            state.Note("--starts does not apply to a node program.");
        }

        return options with
        {
            Order = options.Order ?? 1,
            Shift = options.Shift ?? ShiftFamily.Laplacian,
            Validation = 0,
        };
    }
}
