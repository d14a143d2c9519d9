namespace NetworkFilterActors;

/// <summary>
/// An outside input of a series, such as heaters or the weather. Row t acts on the step from t to t + 1.
/// </summary>
/// <param name="Name">What the model calls it.</param>
/// <param name="Values">As <c>values[node][time]</c>, or one row for all nodes. NaN marks a missing value.</param>
public sealed record Drive(string Name, IReadOnlyList<double[]> Values)
{
    internal int Rows => Values[0].Length;

    internal double[] At(int node) => Values[Values.Count == 1 ? 0 : node];

    internal void Require(int nodes, int rows, string why)
    {
        if ((Values.Count != 1 && Values.Count != nodes) || Values.Any(node => node.Length != Rows))
        {
            throw new InputException(
                $"The drive '{Name}' must have values for each of the {nodes} nodes or one for all, and "
                    + "all of one length."
            );
        }

        if (Rows < rows)
        {
            throw new InputException($"The drive '{Name}' has {Rows} rows, and needs {rows}: {why}.");
        }

        if (Values.Any(node => node.Any(value => Math.Abs(value) > Limits.Magnitude)))
        {
            throw new InputException(
                $"The drive '{Name}' has a value past the limit of {Limits.Magnitude:G1}. Rescale it."
            );
        }
    }
}

/// <summary>What one <see cref="Drive"/> does to a series.</summary>
/// <param name="Name">The drive's name.</param>
/// <param name="Gains">For each node, what one unit of the drive adds to its next value.</param>
public sealed record DriveEffect(string Name, IReadOnlyList<double> Gains);
