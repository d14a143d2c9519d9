namespace NetworkFilterActors;

/// <summary>Which derivative of a node's value the forces on it set.</summary>
public enum DynamicsOrder
{
    /// <summary>c x' = -L x - leak x + drives + b, as for heat.</summary>
    FirstOrder = 1,

    /// <summary>c x'' = -L x - damping x' + drives + b, as for masses on springs.</summary>
    SecondOrder = 2,
}

/// <summary>
/// What makes a series' model a physical network in continuous time. Its filter, drives and bias then give the force on
/// each node, in place of the next value.
/// </summary>
/// <param name="Order">The derivative.</param>
/// <param name="Step">The time between rows, in the unit of the weights.</param>
/// <param name="Capacities">Each node's heat capacity or mass; 0 on the boundary.</param>
public sealed record Dynamics(DynamicsOrder Order, double Step, IReadOnlyList<double> Capacities)
{
    /// <summary>Each node's leak under the first order, and its damping under the second; null for none.</summary>
    public IReadOnlyList<double>? Friction { get; init; }

    /// <summary>The rows over which the nodes smoothed their signals.</summary>
    public int Window { get; init; } = 1;

    /// <summary>The weights' unit, in words; null if only their ratios mean anything.</summary>
    public string? Unit { get; init; }

    /// <summary>What a unit of force does to a node in one row; 0 on the boundary.</summary>
    internal double GainAt(int node) => Capacities[node] == 0 ? 0 : Math.Pow(Step, (int)Order) / Capacities[node];

    /// <summary>The force against a unit of a node's value, or of its rise in one row.</summary>
    internal double FrictionAt(int node) => (Friction?[node] ?? 0) / (Order == DynamicsOrder.FirstOrder ? 1 : Step);
}
