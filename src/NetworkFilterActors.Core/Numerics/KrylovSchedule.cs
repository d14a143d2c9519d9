namespace NetworkFilterActors.Numerics;

/// <summary>The scalars of a solve on <see cref="KrylovVectors"/>, and when it ends.</summary>
/// <param name="nodes">The size of H.</param>
/// <param name="isSymmetric">If not, the solve works on H H', which takes more steps.</param>
/// <param name="maySingular">The directions then stay in the range of H', which gives the shortest solution.</param>
internal sealed class KrylovSchedule(int nodes, bool isSymmetric, bool maySingular)
{
    /// <summary>The residual's square, as a share of the right side's.</summary>
    private const double Solved = 1e-22;

    /// <summary>Rounding keeps the steps on an unsolvable system a little below this level.</summary>
    private const double Idle = 1e-13;
    private const int MostIdleSteps = 3;

    /// <summary>
    /// An image this small beside the largest is rounding: the directions have filled the range of H.
    /// </summary>
    private const double Exhausted = 1e-18;

    private readonly int _mostSteps = (int)Math.Min(20_000, 100 + (isSymmetric ? 10L : 100L) * nodes);
    private int _stepsWithoutMoving = isSymmetric && maySingular ? 2 : 1;
    private int _steps;
    private int _idleSteps;
    private double _rightSide;
    private double _lastImage;
    private double _largestImage;

    /// <summary>The solve ended on a solution, or for a singular H on the best that there is.</summary>
    public bool HasSucceeded { get; private set; }

    /// <summary>The step after these sums, or null at the end.</summary>
    public double[]? Next(ReadOnlySpan<double> sums)
    {
        double image = sums[0];
        double residual = sums[4];
        _rightSide = _steps++ == 0 ? residual : _rightSide;
        bool isStalled = _idleSteps == MostIdleSteps || image <= (maySingular ? Exhausted * _largestImage : 0);
        HasSucceeded = residual <= Solved * _rightSide || (maySingular && isStalled);
        if (HasSucceeded || isStalled || _steps > _mostSteps || !double.IsFinite(image))
        {
            return null;
        }

        double scale = 1 / Math.Sqrt(image);
        if (_stepsWithoutMoving-- > 0)
        {
            return [0, 0, 0, scale];
        }

        double gain = sums[1] * sums[1] / image;
        double explained = Math.Max(0, _rightSide - residual);
        _idleSteps = gain <= Idle * Math.Sqrt(residual) * Math.Sqrt(explained) ? _idleSteps + 1 : 0;
        double alongLast = _lastImage > 0 ? sums[3] / _lastImage : 0;
        _lastImage = image;
        _largestImage = Math.Max(_largestImage, image);
        return [sums[1] / image, -scale * alongLast, -scale * sums[2] / image, scale];
    }
}
