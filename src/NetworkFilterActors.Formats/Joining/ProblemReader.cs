using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Graphs;
using NetworkFilterActors.Formats.Layouts;
using NetworkFilterActors.Formats.Signals;
using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Joining;

/// <summary>Reads the files of one problem. The graph and the first signals each help to read the other.</summary>
internal sealed class ProblemReader(ProblemFiles files)
{
    private readonly ReadOptions _options = files.Options;
    private readonly IdsFile? _ids = files.Ids is null ? null : IdsFile.Read(files.Ids);

    public LoadedProblem Load()
    {
        string inputName = files.Series ?? files.X!;
        Task<SignalFile>? readingY = files.Y is null ? null : Task.Run(() => SignalFile.Read(files.Y, _options, "Y"));
        (GraphData graph, SignalSet x) = Read(
            SignalFile.Read(inputName, _options, files.Series is null ? "X" : "series")
        );
        SeriesCalendar? calendar = null;
        if (files.Series is not null)
        {
            (x, Timeline? timeline) = InputFile.Read(inputName, _ => SeriesOrder.Apply(x, _options));
            calendar = SeriesCalendar.Of(timeline);
        }

        SignalSet? y = null;
        if (readingY is not null)
        {
            (x, y) = ReadOutputs(readingY.GetAwaiter().GetResult(), graph.Graph.Nodes, x);
        }
        int[] kept = LivingNodes(graph.Graph, x);
        graph = Keep(graph, kept);
        IReadOnlyList<double[]> inputs = x.Values.Pick(kept);
        IReadOnlyList<double[]>? outputs = y?.Values.Pick(kept);

        x.Findings.Warnings.AddRange(NodeChecks.OfInputs(graph.Graph, inputs));
        y?.Findings.Warnings.AddRange(NodeChecks.OfOutputs(graph.Graph, outputs!));

        (string? File, Findings? Findings)[] read =
        [
            (files.Graph ?? files.Coordinates, graph.Findings),
            (inputName, x.Findings),
            (files.Y, y?.Findings),
        ];
        string[] Tell(Func<Findings, List<string>> lines) =>
            [
                .. read.SelectMany(file =>
                    file.Findings is null
                        ? []
                        : lines(file.Findings).Select(line => $"{Path.GetFileName(file.File)}: {line}")
                ),
            ];
        var problem = new Problem(graph.Graph, inputs, outputs ?? inputs, isSeries: outputs is null);
        foreach (string drive in files.Drives)
        {
            problem = problem.With(DriveFile.Read(drive, graph.Graph.Nodes, x with { Values = inputs }, _options));
        }
        return new LoadedProblem(
            problem,
            graph.Weights,
            Tell(findings => findings.Notes),
            Tell(findings => findings.Warnings)
        )
        {
            Positions = graph.Positions,
            IsGeographic = graph.IsGeographic,
            Calendar = calendar,
            Times = (y ?? x).Times?.Labels,
        };
    }

    /// <summary>The graph alone, as its file names and orders it.</summary>
    public GraphData ReadGraph() => Thin(ReadGraph(known: null));

    /// <summary>The graph on one file's nodes.</summary>
    public (GraphData Graph, SignalSet Signals) Read(SignalFile file)
    {
        var known = new NodeNames([.. file.PossibleNames.Concat(_ids?.PossibleNames ?? []).Distinct()]);
        GraphData graph = ReadGraph(known);
        bool graphHadNames = graph.Naming != Naming.None;
        if (!graphHadNames && _ids?.Names(known: null, likely: new([.. file.PossibleNames])) is { } names)
        {
            graph =
                names.Length == graph.Graph.Nodes.Count
                    ? graph.Named(names)
                    : throw new InputException(
                        $"{files.Ids}: it lists {names.Length} ids, and the graph has {graph.Graph.Nodes.Count} nodes."
                    );
        }

        IReadOnlyList<string> nodes = graph.Graph.Nodes;
        SignalSet signals =
            graph.Naming == Naming.None ? file.Signals(new Expected(null, nodes.Count)) : SignalsOf(file, nodes);
        if (_ids is not null && graphHadNames && signals.Layout.Names != files.Ids)
        {
            signals.Findings.Warnings.Add("--ids has no effect: the graph and the signals both have names.");
        }

        graph = Thin(Join.ToSignals(graph, signals, file.Name, files.DropUnmeasured));
        if (files.Graph is not null && files.Coordinates is not null)
        {
            CoordinatesFile points = CoordinatesFile.Read(
                files.Coordinates,
                _options,
                new NodeNames(graph.Graph.Nodes)
            );
            graph = graph with
            {
                Positions = Join.ValuesOn(graph.Graph.Nodes, points.Names, points.Positions, files.Coordinates).Held(),
                IsGeographic = points.IsGeographic,
            };
        }

        return (graph, signals);
    }

    /// <summary>A file's signals, when the nodes are known.</summary>
    public SignalSet SignalsOf(SignalFile file, IReadOnlyList<string> nodes)
    {
        Expected expected = Expected.These(nodes);
        if (_ids is null)
        {
            return file.Signals(expected);
        }

        string[] names = _ids.Names(expected.Names);
        return _ids.Name(file.Signals(expected with { Count = names.Length }), names, file.Name);
    }

    /// <summary>Leaves out isolated nodes that lack most of their values: they can only cost samples.</summary>
    private static int[] LivingNodes(Graph graph, SignalSet inputs)
    {
        bool IsMostlyMissing(int node) => 2 * inputs.Values[node].Count(double.IsNaN) > inputs.Samples;
        int[] dead = [.. NodeChecks.IsolatedNodes(graph).Where(IsMostlyMissing)];
        if (dead.Length > 0)
        {
            inputs.Findings.Warnings.Add(
                $"Left out {Plural.Of(dead.Length, "node")} with no edge and few or no values: "
                    + $"{NodeNames.List([.. dead.Select(node => graph.Nodes[node])])}."
            );
        }

        return [.. Enumerable.Range(0, graph.Nodes.Count).Except(dead)];
    }

    private static GraphData Keep(GraphData graph, int[] kept)
    {
        IReadOnlyList<string> nodes = graph.Graph.Nodes;
        if (kept.Length == nodes.Count)
        {
            return graph;
        }

        int[] places =
        [
            .. Enumerable.Range(0, nodes.Count).Select(node => Math.Max(-1, Array.BinarySearch(kept, node))),
        ];
        return graph.Moved(Array.ConvertAll(kept, node => nodes[node]), places);
    }

    private GraphData Thin(GraphData graph) => files.Graph is null ? graph : files.Thinning.Apply(graph);

    private GraphData ReadGraph(NodeNames? known)
    {
        if (files.Graph is not null)
        {
            GraphData graph = GraphFile.Read(
                files.Graph,
                _options,
                known,
                files.Thinning is { IsAsked: true, KeepsStrongest: false }
            );
            return files.KeepDirections ? graph.KeepingDirections() : graph;
        }

        if (files.KeepDirections)
        {
            throw new InputException("--keep-directions needs a --graph, since coordinates give no directions.");
        }

        if (files.MaxDistance is not null)
        {
            throw new InputException(
                "--max-distance thins a --graph of distances. With --coordinates, use --neighbours."
            );
        }

        CoordinatesFile points = CoordinatesFile.Read(files.Coordinates!, _options, known);
        if (files.DropUnmeasured && known is not null && points.Names is not null)
        {
            points = points.Among(known);
        }

        int others = Math.Max(1, points.Positions.Length - 1);
        return points.NearestNeighbourGraph(files.Thinning.Neighbours ?? Math.Min(files.Neighbours, others));
    }

    /// <summary>The inputs and the outputs, with their nodes and samples in one order.</summary>
    private (SignalSet Inputs, SignalSet Outputs) ReadOutputs(
        SignalFile file,
        IReadOnlyList<string> nodes,
        SignalSet inputs
    )
    {
        SignalSet outputs = SignalsOf(file, nodes);
        IReadOnlyList<double[]> values = Join.ValuesOn(nodes, outputs.Names, outputs.Values, file.Name);
        if (outputs.Values.Count > values.Count)
        {
            Join.Places(outputs.Names!, nodes, $"{files.X}: of the outputs in {file.Name}, the inputs lack");
        }

        (inputs, outputs) = PairOrder.Align(inputs, outputs with { Names = [.. nodes], Values = values }, _options);
        if (outputs.Samples != inputs.Samples)
        {
            throw new InputException(
                $"{files.X} has {inputs.Samples} samples, and {file.Name} has {outputs.Samples}. "
                    + "Give one output row for each input row."
            );
        }

        return (inputs, outputs);
    }
}
