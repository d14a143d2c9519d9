namespace NetworkFilterActors.Formats.Graphs;

/// <summary>Puts longitudes and latitudes on a plane, so that a drawing keeps their shape.</summary>
internal static class MapProjection
{
    /// <summary>
    /// Degrees of longitude are shortened as at the middle latitude, and counted from the places' own middle, so that
    /// the date line cuts nothing.
    /// </summary>
    public static double[][] Of(double[][] degrees)
    {
        double middle =
            double.Atan2Pi(
                degrees.Sum(point => double.SinPi(point[0] / 180)),
                degrees.Sum(point => double.CosPi(point[0] / 180))
            ) * 180;
        double shortening = double.CosPi(degrees.Select(point => point[1]).DefaultIfEmpty().Average() / 180);
        return Array.ConvertAll(degrees, point =>
            new[] { Math.IEEERemainder(point[0] - middle, 360) * shortening, point[1] }
        );
    }
}
