namespace NetworkFilterActors.Numerics;

/// <summary>
/// The vectors of a minimal-residual solve of H y = b, or one coordinator's share of them. Each direction p has an
/// image q = H p, and the images are kept orthogonal. A <see cref="KrylovSchedule"/> turns their sums into the next
/// step.
/// </summary>
internal sealed class KrylovVectors(double[] rightSide, double[] guess)
{
    public const int SumCount = 5;

    private readonly double[] _residual = rightSide;
    private double[] _direction = new double[rightSide.Length];
    private double[] _lastDirection = new double[rightSide.Length];
    private double[] _lastImage = new double[rightSide.Length];

    public double[] Solution => guess;

    public double[] Image { get; private set; } = [.. rightSide];

    /// <summary>H' times the image; null where H is symmetric, and the image itself serves.</summary>
    public double[]? Turned { get; set; }

    /// <summary>What the next direction is made from.</summary>
    public double[] Seed => Turned ?? Image;

    /// <summary>H times the seed.</summary>
    public double[] Product { get; } = new double[rightSide.Length];

    public void WriteSums(Span<double> sums)
    {
        sums.Clear();
        Simd.AddDots(Image, [new(Image), new(_residual), new(Product)], 1, sums);
        sums[3] = Simd.Dot(Product, _lastImage);
        sums[4] = Simd.Dot(_residual, _residual);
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
