using MathNet.Numerics.Statistics;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Signals;

/// <summary>Some sensors that fail from a row on, counting from 1. Without names, so many are drawn.</summary>
internal sealed record SensorFault(IReadOnlyList<string> Nodes, int Count, long FromRow)
{
    public bool IsStuck { get; init; }

    /// <summary>In standard deviations of the signal for every 100 rows.</summary>
    public double Drift { get; init; }

    /// <summary>In standard deviations of the signal.</summary>
    public double Noise { get; init; }
}

/// <summary>
/// Gives what failed sensors would read in place of the outputs, or of a series. A signal's deviation is that of its
/// true values so far.
/// </summary>
internal sealed class FaultySensors
{
    private readonly (int Node, Sensor Sensor)[] _sensors;

    public FaultySensors(SensorFault[]? faults, Graph graph, int seed)
    {
        var random = new SeededRandom(seed, -4);
        int Find(string name) =>
            graph.Nodes.ToList().IndexOf(name) is >= 0 and var node
                ? node
                : throw new InputException($"A fault names the node '{name}', which the graph does not have.");
        IEnumerable<int> NodesOf(SensorFault fault) =>
            fault.Nodes.Count > 0
                ? fault.Nodes.Select(Find)
                : Enumerable.Range(0, fault.Count).Select(_ => random.Next(graph.Nodes.Count));
        _sensors =
        [
            .. (faults ?? []).SelectMany(NodesOf, (fault, node) =>
                (node, new Sensor(fault, new SeededRandom(seed, -5 - node)))
            ),
        ];
    }

    public IEnumerable<string> Idle(long rows, Graph graph) =>
        _sensors
            .Where(entry => entry.Sensor.Fault.FromRow > rows)
            .Select(entry =>
                $"The fault of the sensor of '{graph.Nodes[entry.Node]}' from row "
                + $"{entry.Sensor.Fault.FromRow} never fired. The signals end at row {rows}."
            );

    public Problem Measure(Problem problem)
    {
        if (_sensors is [])
        {
            return problem;
        }

        double[][] outputs = [.. problem.Y];
        foreach ((int node, Sensor sensor) in _sensors)
        {
            outputs[node] = [.. outputs[node].Select((value, t) => sensor.Read(t + 1, value))];
        }

        return problem.WithOutputs(outputs);
    }

    public StreamRow Measure(StreamRow row, long number)
    {
        if (_sensors is [])
        {
            return row;
        }

        double[] outputs = [.. row.Y ?? row.X];
        Array.ForEach(_sensors, entry => outputs[entry.Node] = entry.Sensor.Read(number, outputs[entry.Node]));
        return row.Y is null ? row with { X = outputs } : row with { Y = outputs };
    }

    private sealed class Sensor(SensorFault fault, SeededRandom random)
    {
        private readonly RunningStatistics _truth = new();
        private double? _last;

        public SensorFault Fault => fault;

        public double Read(long row, double value)
        {
            if (double.IsNaN(value))
            {
                return value;
            }

            _truth.Push(value);
            _last = row < fault.FromRow ? value : _last ?? value;
            double error = fault.Drift * (row - fault.FromRow + 1) / 100 + fault.Noise * random.Gaussians(1, 1)[0];
            return row < fault.FromRow || fault.IsStuck
                ? _last.Value
                : value + error * (_truth.Count > 1 ? _truth.StandardDeviation : 0);
        }
    }
}
