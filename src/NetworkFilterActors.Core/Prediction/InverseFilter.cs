using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Prediction;

/// <summary>
/// Solves h(S) y = x for each sample by itself. Where h(S) is singular, y is the shortest of the best solutions.
/// </summary>
internal sealed class InverseFilter
{
    private readonly Topology _topology;
    private readonly double[] _taps;
    private readonly double[] _shift;
    private readonly double[]? _transposed;
    private readonly bool _isLaplacian;

    public InverseFilter(FilterModel model)
    {
        _topology = new Topology(model.Graph);
        _taps = [.. model.Taps];
        _shift = model.Slots(_topology);
        _transposed = model.Shape.Columns(_topology, _shift);
        _isLaplacian = model is { Shift: ShiftFamily.Laplacian, Diagonal: null };
    }

    public double[][] Solve(double[][] inputs)
    {
        double[][] outputs = Array.ConvertAll(inputs, node => new double[node.Length]);
        for (int t = 0; t < inputs[0].Length; t++)
        {
            double[] solved = SolveSample(Array.ConvertAll(_topology.GraphIndex, node => inputs[node][t]));
            foreach ((int node, double value) in _topology.GraphIndex.Zip(solved))
            {
                outputs[node][t] = value;
            }
        }

        return outputs;
    }

    private double[] SolveSample(double[] inputs)
    {
        if (inputs.Contains(double.NaN))
        {
            return Array.ConvertAll(inputs, _ => double.NaN);
        }

        return SolveInRange(Reachable(inputs));
    }

    /// <summary>
    /// Without h0 the filter is singular if S is. The part of the inputs that no y gives would cost the solve its
    /// digits.
    /// </summary>
    private double[] Reachable(double[] inputs)
    {
        if (_taps[0] != 0)
        {
            return inputs;
        }

        return _isLaplacian
            ? Balanced(inputs)
            : SolveInRange(
                Filtered(_transposed ?? _shift, inputs),
                _transposed ?? _shift,
                _transposed is null ? null : _shift
            );
    }

    private double[] SolveInRange(double[] inputs) => SolveInRange(inputs, _shift, _transposed);

    private double[] SolveInRange(double[] inputs, double[] shift, double[]? transposed)
    {
        var vectors = new KrylovVectors(inputs);
        var schedule = new KrylovSchedule(inputs.Length, isSymmetric: transposed is null, maySingular: true);
        double[] sums = new double[KrylovVectors.SumCount];
        while (true)
        {
            vectors.Turned = transposed is null ? null : Filtered(transposed, vectors.Image);
            Filtered(shift, vectors.Seed).CopyTo(vectors.Product, 0);
            vectors.WriteSums(sums);
            if (schedule.Next(sums) is { } step)
            {
                vectors.Advance(step);
                continue;
            }

            vectors = vectors.Restarted(Filtered(shift, vectors.Solution));
            if (!schedule.Restarts(vectors.Residual, vectors.RightSide))
            {
                return schedule.HasSucceeded
                    ? vectors.Solution
                    : throw new InputException("The model's filter is too close to singular to solve for the outputs.");
            }
        }
    }

    /// <summary>Less each component's mean.</summary>
    private double[] Balanced(double[] inputs)
    {
        Dictionary<int, double> means = inputs
            .Index()
            .GroupBy(node => _topology.Component[node.Index])
            .ToDictionary(part => part.Key, part => part.Average(node => node.Item));
        return [.. inputs.Select((input, node) => input - means[_topology.Component[node]])];
    }

    private double[] Filtered(double[] shift, double[] vector)
    {
        double[] TimesS(double[] values)
        {
            double[] product = new double[values.Length];
            _topology.Multiply(shift, values, product);
            return product;
        }

        return Basis.Powers(_taps.Length - 1).Apply(_taps, vector, TimesS);
    }
}
