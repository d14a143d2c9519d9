using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Prediction;

/// <summary>
/// Runs a physical network forward, by Runge and Kutta's rule of order four. Time counts in rows. A state has each
/// node's value and then each node's speed. The boundary moves in a straight line from one row to the next.
/// </summary>
internal sealed class Motion
{
    /// <summary>A substep is at most this share of the time that the quickest node needs to follow.</summary>
    private const double LongestSubstep = 0.7;

    private const int MostSubsteps = 1000;

    private readonly double[][] _series;
    private readonly Func<int, double[][]> _pushes;
    private readonly WeightedEdge[] _edges;
    private readonly double[] _gains;
    private readonly double[] _friction;
    private readonly bool _hasInertia;
    private readonly int _substeps;

    /// <summary>The state in each row, as far as the rows up to it show.</summary>
    private readonly double[][] _states;

    /// <param name="model">A model with dynamics.</param>
    /// <param name="series">The measurements, less their usual levels.</param>
    /// <param name="pushes">The forces from outside, by node, on the given step after each row.</param>
    public Motion(FilterModel model, double[][] series, Func<int, double[][]> pushes)
    {
        Dynamics dynamics = model.Dynamics!;
        double coupling = -model.Taps.ElementAtOrDefault(1);
        (_series, _pushes, _hasInertia) = (series, pushes, dynamics.Order == DynamicsOrder.SecondOrder);
        _edges = [.. model.WeightedEdges.Select(edge => edge with { Weight = coupling * edge.Weight })];
        _gains = [.. series.Select((_, node) => dynamics.GainAt(node))];
        _friction = [.. series.Select((_, node) => dynamics.FrictionAt(node))];
        double pull = model.ShiftDiagonal().Zip(_gains, (sum, gain) => Math.Abs(2 * coupling * sum * gain)).Max();
        double drag = _friction.Zip(_gains, (friction, gain) => Math.Abs(friction * gain)).Max();
        double quickest = (_hasInertia ? Math.Sqrt(pull) : pull) + drag;
        _substeps = (int)Math.Clamp(Math.Ceiling(quickest / LongestSubstep), 1, MostSubsteps);
        _states = Tracked(memory: dynamics.Window / 4 + 1);
    }

    /// <summary>The series, with each missing value run forward from the row before.</summary>
    public double[][] Values => [.. _series.Select((_, node) => Array.ConvertAll(_states, state => state[node]))];

    private int Nodes => _gains.Length;

    /// <summary>The values one row after each row, then two, and so on.</summary>
    public IEnumerable<double[][]> Steps(bool knowsBoundary)
    {
        for (int step = 1; ; step++)
        {
            double[][] pushes = _pushes(step);
            Parallel.For(0, _states.Length, t =>
                Advance(_states[t], pushes, t, knowsBoundary ? t + step : int.MaxValue)
            );
            yield return Values;
        }
    }

    /// <summary>
    /// A measured value replaces the one that was run forward. Their difference corrects the speed, over about so many
    /// rows, since the difference of two noisy rows alone would be far off.
    /// </summary>
    private double[][] Tracked(int memory)
    {
        double[][] states = new double[_series[0].Length][];
        double[][] pushes = _pushes(1);
        double[] state = new double[2 * Nodes];
        for (int t = 0; t < states.Length; t++)
        {
            for (int node = 0; node < Nodes; node++)
            {
                double surprise = _series[node][t] - state[node];
                state[node] += double.IsNaN(surprise) ? 0 : surprise;
                state[Nodes + node] += double.IsNaN(surprise) || t == 0 ? 0 : surprise / Math.Min(t, memory);
            }

            states[t] = [.. state];
            Advance(state, pushes, t, t + 1);
            state = [.. state.Zip(states[t], (next, last) => double.IsFinite(next) ? next : last)];
        }

        return states;
    }

    /// <summary>Takes a state one row on. The boundary moves to its value in some row, if it has one.</summary>
    private void Advance(double[] state, double[][] pushes, int t, int boundaryRow)
    {
        for (int node = 0; node < Nodes; node++)
        {
            double rise = boundaryRow < _series[node].Length ? _series[node][boundaryRow] - state[node] : 0;
            state[Nodes + node] =
                _gains[node] != 0 ? state[Nodes + node]
                : double.IsNaN(rise) ? 0
                : rise;
        }

        (double[] start, double[] trial, double[] rates) = ([.. state], [.. state], [.. state]);
        for (int substep = 0; substep < _substeps; substep++)
        {
            state.CopyTo(start, 0);
            foreach (
                (double reach, double share) in (ReadOnlySpan<(double, double)>)[(0, 1), (0.5, 2), (0.5, 2), (1, 1)]
            )
            {
                start.CopyTo(trial, 0);
                Simd.AddScaled(trial, reach / _substeps, rates);
                WriteRates(trial, pushes, t, rates);
                Simd.AddScaled(state, share / 6 / _substeps, rates);
            }
        }
    }

    private void WriteRates(double[] state, double[][] pushes, int t, double[] rates)
    {
        Span<double> forces = rates.AsSpan(Nodes);
        forces.Clear();
        foreach ((int source, int target, double weight) in _edges)
        {
            double flow = weight * (state[source] - state[target]);
            forces[source] -= flow;
            forces[target] += flow;
        }

        for (int node = 0; node < Nodes; node++)
        {
            double speed = state[Nodes + node];
            double force = forces[node] + pushes[node][t] - _friction[node] * (_hasInertia ? speed : state[node]);
            (rates[node], forces[node]) =
                _gains[node] == 0 ? (speed, 0)
                : _hasInertia ? (speed, _gains[node] * force)
                : (_gains[node] * force, 0);
        }
    }
}
