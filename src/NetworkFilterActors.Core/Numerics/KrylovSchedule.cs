namespace NetworkFilterActors.Numerics;

/// <summary>The scalars of a solve on <see cref="KrylovVectors"/>, and when it ends.</summary>
/// <param name="nodes">The size of H.</param>
/// <param name="isSymmetric">If not, the solve works on H H', which takes more steps.</param>
/// <param name="maySingular">The directions then stay in the range of H', which gives the shortest solution.</param>
/// <param name="mayBeOutOfRange">
/// The right side may have a part that no solution gives. Once the rest is solved, rounding turns the next images
/// toward that part, so the solve must end at its first idle step.
/// </param>
internal sealed class KrylovSchedule(int nodes, bool isSymmetric, bool maySingular, bool mayBeOutOfRange = false)
{
    /// <summary>The residual's square, as a share of the right side's.</summary>
    private const double Solved = 1e-22;

    /// <summary>Rounding keeps the steps on an unsolvable system a little below this level.</summary>
    private const double Idle = 1e-13;
    private const int MostIdleSteps = 3;

    /// <summary>Far enough above rounding that the images are still in the range.</summary>
    private const double IdleOutOfRange = 1e-9;

    /// <summary>A true residual this small beside the right side is a solution, if no restart can lower it.</summary>
    private const double Accepted = 1e-12;

    /// <summary>Below this share of the right side, a residual is rounding.</summary>
    private const double Rounding = 1e-26;

    /// <summary>Each gains several digits, so more would mean that the system has no solution.</summary>
    private const int MostRestarts = 8;

    /// <summary>
    /// An image this small beside the largest has lost half its digits: the directions have nearly filled the range of
    /// H. Scaling it up would turn rounding into a step, so the solve begins again from its true residual.
    /// </summary>
    private const double Exhausted = 1e-10;

    private readonly int _mostSteps = (int)Math.Min(20_000, 100 + (isSymmetric ? 10L : 100L) * nodes);
    private int _stepsWithoutMoving = isSymmetric && maySingular ? 2 : 1;
    private int _steps;
    private int _idleSteps;
    private double _rightSide;
    private double _residual;
    private double _firstResidual;
    private int _restarts;
    private double _lastImage;
    private double _largestImage;

    /// <summary>The solve ended on a solution, or for a singular H on the best that there is.</summary>
    public bool HasSucceeded { get; private set; }

    /// <summary>
    /// After the last step: whether to begin again from the true residual. The steps keep only an account of it, which
    /// rounding can falsify.
    /// </summary>
    /// <param name="residual">|b - H y|^2.</param>
    /// <param name="rightSide">|b|^2.</param>
    public bool Restarts(double residual, double rightSide)
    {
        bool isSolved = residual <= Math.Max(100 * Solved * _firstResidual, Rounding * rightSide);
        bool isAsReckoned = Math.Abs(residual - _residual) <= 1e-6 * residual;
        bool hasGained = residual < (1 - 1e-6) * _rightSide;
        bool isBest =
            maySingular && isAsReckoned && _steps <= _mostSteps && (_idleSteps == MostIdleSteps || !hasGained);
        HasSucceeded = isSolved || isBest || residual <= Accepted * rightSide;
        if (isSolved || isBest || !hasGained || _steps > _mostSteps || ++_restarts > MostRestarts)
        {
            return false;
        }

        (_steps, _idleSteps, _lastImage, _largestImage) = (0, 0, 0, 0);
        _stepsWithoutMoving = isSymmetric && maySingular ? 2 : 1;
        return true;
    }

    /// <summary>The step after these sums, or null at the end.</summary>
    public double[]? Next(ReadOnlySpan<double> sums)
    {
        double image = sums[0];
        double residual = sums[4];
        _rightSide = _steps++ == 0 ? residual : _rightSide;
        _residual = residual;
        bool isStalled = _idleSteps == MostIdleSteps || image <= Exhausted * _largestImage;
        _firstResidual = _restarts == 0 ? _rightSide : _firstResidual;
        if (residual <= Solved * _firstResidual || isStalled || _steps > _mostSteps || !double.IsFinite(image))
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
        if (mayBeOutOfRange && gain <= IdleOutOfRange * Math.Sqrt(residual) * Math.Sqrt(explained))
        {
            _idleSteps = MostIdleSteps;
            return null;
        }

        double alongLast = _lastImage > 0 ? sums[3] / _lastImage : 0;
        _lastImage = image;
        _largestImage = Math.Max(_largestImage, image);
        return [sums[1] / image, -scale * alongLast, -scale * sums[2] / image, scale];
    }
}
