using NetworkFilterActors.Curvature;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Solving.Checking;

/// <summary>
/// The Gauss-Newton curvature at a fit, with the taps adapting. The network gives its products as gradients nearby.
/// Vectors keep the scale of S, and a free diagonal's mean, which the cost cannot see.
/// </summary>
internal sealed class Hessian
{
    /// <summary>Keeps the model's factor from failing where the data leaves a direction flat.</summary>
    private const double Damping = 1e-12;

    /// <summary>
    /// Where outputs are missing many directions are flat, and less damping would magnify errors along them.
    /// </summary>
    private const double DampingWithoutOutputs = 1e-8;

    private readonly Objective _objective;
    private readonly Point _point;
    private readonly bool _isPrecise;
    private readonly double _step;
    private readonly Preconditioner _preconditioner;
    private readonly List<(double[] Normal, double[] Solved)> _constraints = [];
    private double[][]? _rows;

    public Hessian(Objective objective, Point point, CurvatureModel curvature)
    {
        _objective = objective.AnchoredAt(point);
        _point = point;
        (_step, _isPrecise) = objective.Differences;
        ShiftSpace space = objective.Space;
        InputEnergies inputs = objective.Window.Inputs;
        double damping = inputs.HasEveryOutput ? Damping : DampingWithoutOutputs;
        _preconditioner = curvature.At(point.Weights.Values, point.Filter, new bool[space.Count], damping);

        // An edge that no output sees would take up any change of scale, and so leave it free.
        double Sign(int p) => point.Weights.Values[p] < 0 ? -1 : 1;
        Constrain(space.Build(p => inputs.HasBothOutputs(space, p) ? Sign(p) : 0));
        if (space.IsSigned)
        {
            Constrain(space.Build(_ => 0, diagonal: 1));
        }
    }

    /// <summary>The solution under the coordinator's model of the curvature, which needs no pass.</summary>
    public double[] Approximate(double[] rightSide)
    {
        double[] solution = [.. rightSide];
        _preconditioner.Solve(solution);
        foreach ((double[] normal, double[] solved) in _constraints)
        {
            Simd.AddScaled(solution, -Simd.Dot(normal, solution) / Simd.Dot(normal, solved), solved);
        }

        return solution;
    }

    /// <summary>Makes any vector one that keeps the scale.</summary>
    public void Project(double[] vector)
    {
        foreach ((double[] normal, _) in _constraints)
        {
            Simd.AddScaled(vector, -Simd.Dot(normal, vector) / Simd.Dot(normal, normal), normal);
        }
    }

    /// <summary>
    /// Asks for the whole matrix, if that takes fewer products than so many and they are precise enough. Later products
    /// then need no pass.
    /// </summary>
    public async Task TabulateIfCheaperAsync(int products)
    {
        int count = _objective.Space.Count;
        if (!_isPrecise || count >= products)
        {
            return;
        }

        double[][] columns = new double[count][];
        for (int p = 0; p < count; p++)
        {
            columns[p] = await TimesAsync(_objective.Space.Map(other => other == p ? 1 : 0));
        }

        _rows = [.. columns.Select((column, p) => _objective.Space.Map(q => (column[q] + columns[q][p]) / 2))];
    }

    public async Task<double[]> TimesAsync(double[] vector)
    {
        if (_rows is not null)
        {
            return Array.ConvertAll(_rows, row => Simd.Dot(row, vector));
        }
        double length =
            _step * Math.Sqrt(Simd.Dot(_point.Weights.Values, _point.Weights.Values) / Simd.Dot(vector, vector));
        double[] ahead = await GradientAsync(vector, length);
        double[]? behind = _isPrecise ? await GradientAsync(vector, -length) : null;
        return _objective.Space.Map(p => behind is null ? ahead[p] / length : (ahead[p] - behind[p]) / (2 * length));
    }

    /// <summary>Ever better solutions, by preconditioned conjugate gradients. Each costs one evaluation.</summary>
    public async IAsyncEnumerable<double[]> SolveAsync(double[] rightSide)
    {
        double[] solution = new double[rightSide.Length];
        double[] residual = [.. rightSide];
        double[] direction = Approximate(residual);
        double progress = Simd.Dot(residual, direction);

        // Below the products' own error, further steps would only run off along what the data leaves open.
        double least = progress * (_isPrecise ? 1e-18 : 1e-12);
        while (progress > Math.Max(0, least))
        {
            double[] product = await TimesAsync(direction);
            double curvature = Simd.Dot(direction, product);
            if (!(curvature > 0))
            {
                break;
            }

            Simd.AddScaled(solution, progress / curvature, direction);
            Simd.AddScaled(residual, -progress / curvature, product);
            yield return [.. solution];

            double[] next = Approximate(residual);
            double nextProgress = Simd.Dot(residual, next);
            Simd.AddScaled(next, nextProgress / progress, direction);
            direction = next;
            progress = nextProgress;
        }
    }

    private void Constrain(double[] normal) => _constraints.Add((normal, Approximate(normal)));

    private async Task<double[]> GradientAsync(double[] direction, double length)
    {
        double[] moved = [.. _point.Weights.Values];
        Simd.AddScaled(moved, length, direction);
        return (await _objective.EvaluateAsync(moved, double.PositiveInfinity))?.Gradient.Values
            ?? new double[moved.Length];
    }
}
