using System.Globalization;

namespace NetworkFilterActors;

/// <summary>The checks on the options of the wider models.</summary>
internal static class WideOptions
{
    public static void Validate(FitOptions options)
    {
        bool hasLags = options.Lags > 1 || options.ChoosesLags;
        InputException.RequireWithin("lags", options.Lags, 1, Limits.Lags);
        InputException.Require(
            options.Season is null or 0 or (>= 2 and <= Limits.Samples),
            "season",
            options.Season,
            $"from 2 to {Limits.Samples} rows, or none"
        );
        InputException.RequireWithin("horizon", options.Horizon, 1, Limits.Horizon);
        InputException.Require(
            !(hasLags && options.Inverse == true),
            "lags",
            options.Lags?.ToString(CultureInfo.InvariantCulture) ?? "auto",
            "1 with --inverse, since x = h(S) y has no earlier rows"
        );
        InputException.Require(options.L1 == 0 || options.Inverse != true, "l1", options.L1, "0 with --inverse");
        InputException.Require(
            options.Method == FitMethod.Newton || !(hasLags || options.Widen || options.Inverse == true),
            "method",
            "paper",
            "newton with --lags, --inverse or --widen"
        );
        ValidateNoise(options, hasLags);
    }

    public static void Validate(FitOptions options, Problem problem)
    {
        if (!problem.IsSeries && (options.Season > 0 || options.FindsSeason || options.Horizon is not null))
        {
            throw new InputException("A season or a horizon needs --series, in place of --x and --y.");
        }

        if (options.Trend == true && (!problem.IsSeries || problem.Drives.Count > 0))
        {
            throw new InputException(
                "--trend needs --series, and no --drive. Beside drives, give the time as one more."
            );
        }

        if (problem.IsSeries && options.Inverse == true)
        {
            throw new InputException("--inverse needs --x and --y. The next step of a series is no steady state.");
        }

        if (problem.IsSeries && options.Bias == true)
        {
            throw new InputException("--bias needs --x and --y. A series always has its mean at each node removed.");
        }

        if (options.DropGaps && options.NeedsEveryRow(problem.IsSeries))
        {
            throw new InputException(
                "--drop-gaps cannot go with lags, a season, a trend or a widened series, which need every row in "
                    + "its place."
            );
        }

        if (options.KnownWeights is { } known)
        {
            InputException.Require(known.Count > 0, "The number of known weights", 0, "at least 1");
            foreach (WeightedEdge edge in known)
            {
                Validate(edge, problem.Graph, options.Shift);
            }
        }
    }

    private static void ValidateNoise(FitOptions options, bool hasLags)
    {
        options.NoiseX?.Validate("noise-x", nodes: null);
        options.NoiseY?.Validate("noise-y", nodes: null);
        bool isXNoisy = options.NoiseX is { IsZero: false };
        InputException.Require(
            !(isXNoisy && options.Noise == NoisySignals.Outputs),
            "noise",
            "outputs",
            "both or auto with a --noise-x above 0"
        );
        if (options is { NoiseY.IsZero: true } and ({ NoiseX.IsZero: true } or { Noise: NoisySignals.Outputs }))
        {
            throw new InputException("With no noise in X or in Y there is nothing to weigh by. Leave out --noise-y.");
        }

        bool isAsked = isXNoisy || options.NoiseY is not null || options.Noise == NoisySignals.Both;
        bool followsTime = options.Season > 0 || options.FindsSeason || options.Trend == true;
        if (isAsked && (hasLags || followsTime || options.Method == FitMethod.Paper))
        {
            throw new InputException(
                "--noise both, --noise-x and --noise-y cannot go with --lags, --season, --trend or --method paper."
            );
        }
    }

    private static void Validate(WeightedEdge edge, Graph graph, ShiftFamily? family)
    {
        string Name(int node) => $"'{graph.Nodes.ElementAtOrDefault(node) ?? $"{node}"}'";
        string name = $"The known weight from {Name(edge.Source)} to {Name(edge.Target)}";
        if (graph.IndexOfLink(family ?? ShiftFamily.Symmetric, edge.Source, edge.Target) < 0)
        {
            throw new InputException($"{name} is on no edge of the graph.");
        }

        bool mustBePositive = family is ShiftFamily.Adjacency or ShiftFamily.Laplacian;
        InputException.Require(double.IsFinite(edge.Weight) && edge.Weight != 0, name, edge.Weight, "finite and not 0");
        InputException.Require(!mustBePositive || edge.Weight > 0, name, edge.Weight, "above 0 with this shift");
    }
}
