using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Graphs;
using NetworkFilterActors.Formats.Joining;
using NetworkFilterActors.Formats.Signals;

namespace NetworkFilterActors.Formats;

/// <summary>The files of one problem. Give a graph or coordinates, and X with Y or a series.</summary>
/// <remarks>A name such as <c>data.mat:X</c> picks a variable, array or sheet.</remarks>
public sealed record ProblemFiles
{
    /// <summary>The support, in any graph format.</summary>
    public string? Graph { get; init; }

    /// <summary>Node positions. Without a graph, each node's nearest neighbours are the support.</summary>
    public string? Coordinates { get; init; }

    /// <summary>How many nearest neighbours.</summary>
    public int Neighbours { get; init; } = 6;

    /// <summary>The input signals.</summary>
    public string? X { get; init; }

    /// <summary>The output signals.</summary>
    public string? Y { get; init; }

    /// <summary>One series, in place of X and Y.</summary>
    public string? Series { get; init; }

    /// <summary>Settles what the files leave ambiguous.</summary>
    public ReadOptions Options { get; init; } = new();

    /// <summary>Reads the files and joins them by node name.</summary>
    /// <exception cref="InputException">A file cannot be read, is ambiguous, or does not match the others.</exception>
    public LoadedProblem Load()
    {
        if (
            (Series is null ? X is null || Y is null : X is not null || Y is not null) || (Graph ?? Coordinates) is null
        )
        {
            throw new InputException("Give --graph (or --coordinates), and either --x with --y, or --series.");
        }

        string inputName = Series ?? X!;
        Task<SignalFile>? readingY = Y is null ? null : Task.Run(() => SignalFile.Read(Y, Options, "Y"));
        (GraphData graph, SignalSet x) = Read(SignalFile.Read(inputName, Options, Series is null ? "X" : "series"));
        List<(string File, Findings Findings)> files =
        [
            (Graph ?? Coordinates!, graph.Findings),
            (inputName, x.Findings),
        ];
        Problem problem;
        if (readingY is null)
        {
            problem = Problem.FromSeries(graph.Graph, x.Values);
            if (
                SampleTimes.Parse(x.Times) is { } times
                && times.Zip(times.Skip(1)).Count(pair => pair.Second < pair.First) * 2 > times.Length
            )
            {
                x.Findings.Warnings.Add(
                    "The times run backward, and the rows are fitted in the order given. "
                        + "Sort them from oldest to newest."
                );
            }
        }
        else
        {
            SignalSet y = readingY
                .GetAwaiter()
                .GetResult()
                .Orient(new NodeNames(graph.Graph.Nodes), graph.Graph.Nodes.Count);
            double[][] outputs = Join.SignalsOn(graph.Graph.Nodes, y, Y!, X!);
            if (y.Values.Length > outputs.Length)
            {
                Join.ByName(y.Names!, graph.Graph.Nodes, X!, $"nodes of {Y} have no input signal");
            }

            problem =
                outputs[0].Length == x.Values[0].Length
                    ? Problem.FromPairs(graph.Graph, x.Values, outputs)
                    : throw new InputException(
                        $"{X} has {x.Values[0].Length} samples, and {Y} has {outputs[0].Length}. "
                            + "Give one output row for each input row."
                    );
            files.Add((Y!, y.Findings));
        }

        string[] Tell(Func<Findings, List<string>> lines) =>
            [
                .. files.SelectMany(file =>
                    lines(file.Findings).Select(line => $"{Path.GetFileName(file.File)}: {line}")
                ),
            ];
        return new LoadedProblem(
            problem,
            graph.Weights,
            Tell(findings => findings.Notes),
            Tell(findings => findings.Warnings)
        )
        {
            Positions = graph.Positions,
        };
    }

    /// <summary>The graph alone, as its file names and orders it.</summary>
    internal GraphData ReadGraph(NodeNames? known) =>
        Graph is not null
            ? GraphFile.Read(Graph, Options, known)
            : CoordinatesFile.Read(Coordinates!, Options).NearestNeighbourGraph(Neighbours);

    /// <summary>The graph on one file's nodes. Each helps to read the other.</summary>
    internal (GraphData Graph, SignalSet Signals) Read(SignalFile file)
    {
        GraphData graph = ReadGraph(new NodeNames([.. file.PossibleNames]));
        SignalSet signals = file.Orient(
            graph.Naming == Naming.None ? null : new NodeNames(graph.Graph.Nodes),
            graph.Graph.Nodes.Count
        );
        graph = Join.ToSignals(graph, signals, file.Name);
        if (Graph is not null && Coordinates is not null)
        {
            CoordinatesFile points = CoordinatesFile.Read(Coordinates, Options);
            graph = graph with
            {
                Positions = Join.SignalsOn(
                    graph.Graph.Nodes,
                    new SignalSet(points.Names, points.Positions, SignalLayout.Rows, points.Findings),
                    Coordinates,
                    "the graph"
                ),
            };
        }

        return (graph, signals);
    }
}

/// <summary>A problem, and how its files were understood.</summary>
public sealed class LoadedProblem
{
    internal LoadedProblem(
        Problem problem,
        IReadOnlyList<double>? weights,
        IReadOnlyList<string> notes,
        IReadOnlyList<string> warnings
    )
    {
        Problem = problem;
        Weights = weights;
        Notes = notes;
        Warnings = warnings;
    }

    /// <summary>The problem. Its nodes have the order and spelling of the input signals.</summary>
    public Problem Problem { get; }

    /// <summary>
    /// The weights in the graph file, if it has any. They can serve as a start, or as the truth to compare with.
    /// </summary>
    public IReadOnlyList<double>? Weights { get; }

    /// <summary>What was merged, skipped or assumed.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>What may not be what you meant.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal double[][]? Positions { get; init; }
}
