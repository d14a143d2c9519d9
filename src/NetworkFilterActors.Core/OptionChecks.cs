using static NetworkFilterActors.InputException;

namespace NetworkFilterActors;

/// <summary>The values that each option of a fit may have. What may go together is in Compatibility.</summary>
internal static class OptionChecks
{
    private const string Share = "at least 0 and below 1";

    public static void Validate(this FitOptions fit)
    {
        ValidateModel(fit);
        ValidateSolver(fit);
        ValidateDynamics(fit);
        ValidateNoise(fit, nodes: null);
    }

    public static void Validate(this FitOptions fit, Graph graph)
    {
        fit.Validate();
        ValidateNoise(fit, graph.Nodes.Count);
        bool hasInnerNode = graph.PositionsOf(fit.Boundary, "boundary").Length < graph.Nodes.Count;
        Require(hasInnerNode, "boundary", "every node", "only some of them");
        graph.PositionsOf(fit.Capacities?.Keys ?? [], "A node with a capacity");
        (int edges, string perEdge) = (graph.Edges.Count, $"one per edge ({graph.Edges.Count})");
        if (fit.InitialWeights is { } initial)
        {
            Require(initial.Count == edges, "The number of initial weights", initial.Count, perEdge);
            bool isUsable = initial.All(double.IsFinite) && initial.Any(weight => weight != 0);
            Require(isUsable, "The list of initial weights", "zero or not finite", "finite and not all zero");
        }

        if (fit.RhoPerEdge is { } radii)
        {
            Require(radii.Count == edges, "The number of trust radii", radii.Count, perEdge);
            Require(
                radii.All(r => r > 0 && double.IsFinite(r)),
                "A trust radius",
                radii.Min(),
                "above 0 on every edge"
            );
        }

        bool lacksStart = fit.InitialWeights is null && fit.Starts?.Contains(StartKind.Given) == true;
        Require(!lacksStart, "starts", "'given'", "used together with initial weights");
        RequireWithin("The number of known weights", fit.KnownWeights?.Count, 1);
        fit.KnownWeights?.ToList().ForEach(edge => Validate(edge, graph, fit.Shift));
    }

    private static void ValidateModel(FitOptions fit)
    {
        RequireWithin("order", fit.Order, 1, Limits.Order);
        RequireWithin("max-order", fit.MaxOrder, 1, Limits.Order);
        RequireWithin("lags", fit.Lags, 1, Limits.Lags);
        RequireWithin("season", fit.Season == 0 ? null : fit.Season, 2, Limits.Samples);
        RequireWithin("horizon", fit.Horizon, 1, Limits.Horizon);
        Require(fit.Holdout is >= 0 and < 1, "holdout", fit.Holdout, Share);
        Require(fit.Validation is null or (>= 0 and < 1), "validation", fit.Validation, Share);
        const string ToChoose = "above 0 when the order, the shift or any other part of the model is chosen";
        Require(fit.Validation != 0 || !fit.ChoosesModel, "validation", fit.Validation, ToChoose);
        if (fit is { IsLeaderless: true, Method: not FitMethod.Program } and ({ Order: null } or { Shift: null }))
        {
            throw new InputException("A leaderless method has nobody to choose its model. Give --order and --shift.");
        }
    }

    private static void ValidateSolver(FitOptions fit)
    {
        RequireWithin("max-iterations", fit.MaxIterations, 0);
        RequireWithin("target-nmse", fit.TargetNmse, 0);
        Require(fit.MaxBytes is null or > 0, "max-bytes", fit.MaxBytes, "above 0");
        Require(!(fit.MaxTime <= TimeSpan.Zero), "max-time", fit.MaxTime, "above 0");
        Require(fit.Tolerance is >= 0 and < 1, "tolerance", fit.Tolerance, Share);
        RequireWithin("random-starts", fit.RandomStarts, 0, 10_000);
        RequireWithin("l1", fit.L1, 0);
        Require(fit.Rho > 0 && double.IsFinite(fit.Rho), "rho", fit.Rho, "above 0");
        Require(fit.RhoDecay is > 0 and <= 1, "rho-decay", fit.RhoDecay, "above 0 and at most 1");
        RequireWithin("inner-iterations", fit.InnerIterations, 1);
        Require(fit.Starts is not { Count: 0 }, "starts", "empty", "one or more starts");
    }

    private static void ValidateDynamics(FitOptions fit)
    {
        bool isPhysical = fit.Dynamics is not null;
        RequireWithin("window", fit.Window, 1, Limits.Samples);
        Require(!(fit.Step <= TimeSpan.Zero), "step", fit.Step, "above 0");
        Require(
            !fit.Leak || fit.Dynamics == DynamicsOrder.FirstOrder,
            "leak",
            "set",
            "used with --dynamics first-order"
        );
        foreach ((string node, double capacity) in fit.Capacities?.AsEnumerable() ?? [])
        {
            Require(capacity is > 0 and < Limits.Magnitude, $"The capacity of '{node}'", capacity, "above 0");
        }

        (string Name, bool IsGiven, bool IsOfDynamics)[] options =
        [
            ("capacities", fit.Capacities is not null, true),
            ("step", fit.Step is not null, true),
            ("window", fit.Window is not null, true),
            ("order", fit.Order != 1, false),
            ("shift", fit.Shift != ShiftFamily.Laplacian, false),
            ("season", fit.FindsSeason, false),
            ("robust", fit.Robust == true, false),
            ("starts", fit.Starts is not null || fit.RandomStarts > 0, false),
            ("initial", fit.InitialWeights is not null, false),
            ("target-nmse", fit.TargetNmse is not null, false),
            ("validation", fit.Validation > 0, false),
            ("passes", fit.Passes is not null, false),
        ];
        foreach ((string name, bool isGiven, bool isOfDynamics) in options)
        {
            string rule = isOfDynamics ? "used with --dynamics" : "left out with --dynamics, which settles it";
            Require(!isGiven || isOfDynamics == isPhysical, name, "given", rule);
        }
    }

    private static void ValidateNoise(FitOptions fit, int? nodes)
    {
        fit.NoiseX?.Validate("noise-x", nodes);
        fit.NoiseY?.Validate("noise-y", nodes);
        bool contradicts = fit is { NoiseX.IsZero: false, Noise: NoisySignals.Outputs };
        Require(!contradicts, "noise", "outputs", "both or auto with a --noise-x above 0");
        if (fit is { NoiseY.IsZero: true } and ({ NoiseX.IsZero: true } or { Noise: NoisySignals.Outputs }))
        {
            throw new InputException("With no noise in X or in Y there is nothing to weigh by. Leave out --noise-y.");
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
        Require(double.IsFinite(edge.Weight) && edge.Weight != 0, name, edge.Weight, "finite and not 0");
        Require(!mustBePositive || edge.Weight > 0, name, edge.Weight, "above 0 with this shift");
    }
}
