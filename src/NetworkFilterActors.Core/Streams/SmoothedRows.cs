using NetworkFilterActors.Numerics;
using NetworkFilterActors.Watching;

namespace NetworkFilterActors.Streams;

/// <summary>
/// Turns a watching node's rows into samples of its equation of motion, as a fit smooths them. A sample has the node's
/// level, which the filter takes, and the force that its edges must give.
/// </summary>
internal sealed class SmoothedRows(Smoothing kernels, int spacing, double gain, double friction)
{
    /// <summary>The latest rows, the oldest first.</summary>
    private readonly double[] _values = [.. Enumerable.Repeat(double.NaN, kernels.Length)];
    private readonly double[] _pushes = [.. Enumerable.Repeat(double.NaN, kernels.Length)];
    private double _place = double.NaN;

    public static double[] NumbersOf(Dynamics? dynamics, int node) =>
        dynamics is null
            ? []
            : [dynamics.Window, (int)dynamics.Order, dynamics.GainAt(node), dynamics.FrictionAt(node)];

    public static SmoothedRows? From(double[] numbers) =>
        numbers is [var window, var order, var gain, var friction]
            ? new(new Smoothing((int)window, (DynamicsOrder)order), Smoothing.Spacing((int)window), gain, friction)
            : null;

    /// <param name="rows">The block.</param>
    /// <param name="read">A row's value, and the force from outside on the step after it.</param>
    public MeasuredRows Sample(MeasuredRows rows, Func<int, (double Value, double Push)> read)
    {
        (List<double> places, List<double> levels, List<double> forces) = ([], [], []);
        for (int t = 0; t < rows.Count; t++)
        {
            double absent = double.MinNumber(Math.Abs(rows.Signal(0)[t] - _place - 1), kernels.Length);
            for (int row = 0; row < absent; row++)
            {
                Add((double.NaN, double.NaN));
            }

            Add(read(t));
            _place = rows.Signal(0)[t];
            if ((rows.First + t + 1) % spacing == 0)
            {
                double[] values = Smoothing.Bridged(_values);
                double opposing = friction * Simd.Dot(kernels.Friction, values);
                double pushing = Simd.Dot(kernels.Held, Smoothing.Bridged(_pushes));
                places.Add((rows.First + t) / spacing);
                levels.Add(Simd.Dot(kernels.Level, values));
                forces.Add(Simd.Dot(kernels.Derivative, values) / gain + opposing - pushing);
            }
        }

        return new(rows.Block, rows.First / spacing, places.Count, (double[])[.. places, .. levels, .. forces]);
    }

    public void Keep(Tape tape)
    {
        tape.Pass(_values);
        tape.Pass(_pushes);
        tape.Pass(ref _place);
    }

    private void Add((double Value, double Push) row)
    {
        Array.Copy(_values, 1, _values, 0, _values.Length - 1);
        Array.Copy(_pushes, 1, _pushes, 0, _pushes.Length - 1);
        (_values[^1], _pushes[^1]) = row;
    }
}
