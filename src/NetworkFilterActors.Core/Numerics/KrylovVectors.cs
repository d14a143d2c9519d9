namespace NetworkFilterActors.Numerics;

/// <summary>
/// The vectors of a minimal-residual solve of H y = b, or one coordinator's share of them. Each direction p has an
/// image q = H p, and the images are kept orthogonal. A <see cref="KrylovSchedule"/> turns their sums into the next
/// step.
/// </summary>
internal sealed class KrylovVectors
{
    public const int SumCount = 5;

    private readonly double[] _rightSide;
    private readonly double[] _residual;
    private double[] _direction;
    private double[] _lastDirection;
    private double[] _lastImage;

    /// <param name="rightSide">b.</param>
    /// <param name="guess">The first y, which becomes the solution; null for zeros.</param>
    /// <param name="imageOfGuess">H times that.</param>
    public KrylovVectors(double[] rightSide, double[]? guess = null, ReadOnlySpan<double> imageOfGuess = default)
    {
        _rightSide = rightSide;
        _residual = [.. rightSide];
        Simd.AddScaled(_residual.AsSpan(0, imageOfGuess.Length), -1, imageOfGuess);
        _direction = new double[rightSide.Length];
        _lastDirection = new double[rightSide.Length];
        _lastImage = new double[rightSide.Length];
        Solution = guess ?? new double[rightSide.Length];
        Image = [.. _residual];
        Product = new double[rightSide.Length];
    }

    public double[] Solution { get; }

    public double[] Image { get; private set; }

    /// <summary>H' times the image; null where H is symmetric, and the image itself serves.</summary>
    public double[]? Turned { get; set; }

    /// <summary>What the next direction is made from.</summary>
    public double[] Seed => Turned ?? Image;

    /// <summary>H times the seed.</summary>
    public double[] Product { get; }

    public double RightSide => Simd.Dot(_rightSide, _rightSide);

    /// <summary>|b - H y|^2, as the steps have reckoned it.</summary>
    public double Residual => Simd.Dot(_residual, _residual);

    /// <summary>Vectors that begin from this solution and its true residual, given H y.</summary>
    public KrylovVectors Restarted(ReadOnlySpan<double> imageOfSolution) => new(_rightSide, Solution, imageOfSolution);

    public void WriteSums(Span<double> sums)
    {
        sums.Clear();
        Simd.AddDots(Image, [new(Image), new(_residual), new(Product)], 1, sums);
        sums[3] = Simd.Dot(Product, _lastImage);
        sums[4] = Residual;
    }

    /// <summary>
    /// Moves along the direction by the first number of a step. The other three make the next direction.
    /// </summary>
    public void Advance(ReadOnlySpan<double> step)
    {
        Simd.AddScaled(Solution, step[0], _direction);
        Simd.AddScaled(_residual, -step[0], Image);
        Simd.Combine(step[1..], [new(_lastDirection), new(_direction), new(Seed)], _lastDirection);
        Simd.Combine(step[1..], [new(_lastImage), new(Image), new(Product)], _lastImage);
        (_direction, _lastDirection) = (_lastDirection, _direction);
        (Image, _lastImage) = (_lastImage, Image);
    }
}
