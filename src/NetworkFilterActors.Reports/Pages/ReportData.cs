using System.Text.Json.Nodes;
using NetworkFilterActors.Reports.Plots;

namespace NetworkFilterActors.Reports.Pages;

/// <summary>
/// What the report's script is given, as Script/data.d.ts declares it. Numbers are rounded here, once, to the digits
/// that the page shows.
/// </summary>
internal sealed class ReportData(
    FilterModel model,
    RunSummary run,
    RunDetails details,
    ShownGraph shown,
    FilterModel? truth
)
{
    private const int MostNameLength = 100;
    private const int MostEvents = 500;

    private Graph Graph => model.Graph;

    /// <summary>The default writer escapes all that could end a script.</summary>
    public string ToJson()
    {
        var data = new JsonObject
        {
            ["isDirected"] = model.Shift == ShiftFamily.Directed,
            ["top"] = Round(
                ShownGraph.Top(
                    shown
                        .Edges.Where(edge => details.Intervals?[edge].IsDetermined != false)
                        .Select(edge => model.Weights[edge])
                )
            ),
            ["isSeries"] = run.IsSeries,
            ["nodesLeftOut"] = Graph.Nodes.Count - shown.Nodes.Length,
            ["nodes"] = Nodes(),
            ["edges"] = List(shown.Edges, Edge),
            ["times"] = details.Times is null ? null : List(details.Times, time => time),
            ["diagram"] = details.Messages is { } sample ? Diagram(sample.Messages) : null,
            ["replay"] = details.Replay is { } replay ? Replay(replay) : null,
        };
        return data.ToJsonString();
    }

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> write) => [.. items.Select(write)];

    private static JsonArray Whole(IEnumerable<int> numbers) => List(numbers, number => number);

    private static JsonNode? Round(double? value) =>
        value is { } number && double.IsFinite(number)
            ? double.Parse(DisplayText.Number(number), CultureInfo.InvariantCulture)
            : null;

    private static string Shortened(string name) =>
        name.Length > MostNameLength ? Chart.Label(name, MostNameLength) : name;

    private static JsonObject Series(SeriesExcerpt excerpt)
    {
        Func<double, double> round = excerpt.Rounding();
        JsonArray Values(double[] values) => List(values, value => double.IsFinite(value) ? round(value) : null);
        return new JsonObject
        {
            ["first"] = excerpt.FirstSample,
            ["observed"] = Values(excerpt.Observed),
            ["predicted"] = Values(excerpt.Predicted),
            ["ahead"] = List(excerpt.Ahead ?? [], Values),
        };
    }

    /// <summary>By node: its edges that are not drawn, each with its other end.</summary>
    private ILookup<int, (int Edge, int Other)> LeftOut()
    {
        IEnumerable<int> edges = Enumerable.Range(0, model.Edges.Count).Except(shown.Edges);
        return edges
            .SelectMany(
                edge =>
                    new[] { model.Edges[edge], (Source: model.Edges[edge].Target, Target: model.Edges[edge].Source) },
                (edge, ends) => (edge, ends)
            )
            .Where(entry => shown.Place.ContainsKey(entry.ends.Source))
            .ToLookup(entry => entry.ends.Source, entry => (entry.edge, entry.ends.Target));
    }

    private string? InWords((int Edge, int Other)[] leftOut)
    {
        if (leftOut is [])
        {
            return null;
        }

        (int edge, int other) = leftOut.MaxBy(entry => Math.Abs(model.Weights[entry.Edge]));
        return $"{Plural.Of(leftOut.Length, "more edge is", "more edges are")} not on this page. The strongest "
            + $"has weight {DisplayText.Number(model.Weights[edge])} and joins it to "
            + $"{Shortened(Graph.Nodes[other])}. edges.csv has them all.";
    }

    private JsonArray Nodes()
    {
        HashSet<string> lost = [.. run.LostNodes ?? []];
        HashSet<string> failing = [.. run.DoubtfulNodes ?? []];
        ILookup<string, SeriesExcerpt> series = details.Series.ToLookup(excerpt => excerpt.Node);
        ILookup<int, (int Edge, int Other)> leftOut = LeftOut();
        return List(shown.Nodes.Index(), entry =>
        {
            string name = Graph.Nodes[entry.Item];
            return new JsonObject
            {
                ["name"] = Shortened(name),
                ["x"] = Math.Round(shown.Points[entry.Index][0], 5),
                ["y"] = Math.Round(1 - shown.Points[entry.Index][1], 5),
                ["error"] = Round(details.NodeErrors[entry.Item]),
                ["energy"] = details.NodeJoules is { } joules ? DisplayText.Energy(joules[entry.Item]) : null,
                ["mark"] =
                    lost.Contains(name) ? "lost"
                    : failing.Contains(name) ? "fails"
                    : "",
                ["leftOut"] = InWords([.. leftOut[entry.Item]]),
                ["series"] = series[name].Select(Series).FirstOrDefault(),
            };
        });
    }

    private JsonArray Edge(int edge)
    {
        WeightInterval interval = details.Intervals?[edge] ?? default;
        (int source, int target) = model.Edges[edge];
        return
        [
            shown.Place[source],
            shown.Place[target],
            Round(model.Weights[edge]),
            Round(interval.Low),
            Round(interval.High),
            Round(truth?.Weights[edge]),
            (JsonNode)(interval.IsDetermined == false ? 1 : 0),
        ];
    }

    /// <summary>The replay's nodes are among the shown ones, since a smaller part begins a larger one.</summary>
    private JsonObject Replay(Replay replay)
    {
        NetworkEvent[] events = [.. run.Timeline.Where(entry => entry.Kind is not ("stall" or "repeat"))];
        Dictionary<int, int> place = replay.Nodes.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        return new JsonObject
        {
            ["isVirtual"] = run.VirtualSeconds is not null,
            ["nodes"] = Whole(replay.Nodes.Select(node => shown.Place[node])),
            ["edges"] = List(replay.Edges, edge =>
                Whole([place[Graph.Edges[edge].Source], place[Graph.Edges[edge].Target]])
            ),
            ["events"] = List(events.Take(MostEvents), Event),
            ["eventsLeftOut"] = Math.Max(0, events.Length - MostEvents),
            ["frames"] = List(replay.Frames, Frame),
        };
    }

    /// <summary>Names and labels are listed once, and each message has their positions.</summary>
    private JsonObject Diagram(SampledMessage[] messages)
    {
        int[] actors = [.. messages.SelectMany(message => new[] { message.From, message.To }).Distinct().Order()];
        Dictionary<string, int> labels = messages
            .Select(message => message.Label)
            .Distinct()
            .Index()
            .ToDictionary(entry => entry.Item, entry => entry.Index);
        JsonNode? Time(double? seconds) => seconds is { } time ? Math.Round(time, 9) : null;
        return new JsonObject
        {
            ["actors"] = List(actors, actor => actor < 0 ? "coordinator" : Shortened(Graph.Nodes[actor])),
            ["labels"] = List(labels.Keys, label => label),
            ["messages"] = List(messages, message => new JsonArray(
                message.Id,
                Array.BinarySearch(actors, message.From),
                Array.BinarySearch(actors, message.To),
                labels[message.Label],
                Time(message.Sent),
                Time(message.Arrived),
                message.FollowsGap ? 1 : 0
            )),
            ["opensAt"] = Time(run.Expectations?.FirstOrDefault(result => result.HasFailed)?.Seconds),
        };
    }

    private static JsonObject Event(NetworkEvent happening) =>
        new()
        {
            ["seconds"] = happening.Seconds,
            ["kind"] = happening.IsOneWay ? $"one-way {happening.Kind}" : happening.Kind,
            ["detail"] = Shortened(happening.Detail),
            ["nodes"] = List(happening.Nodes ?? [], name => Shortened(name)),
        };

    private static JsonObject Frame(ReplayFrame frame) =>
        new()
        {
            ["round"] = frame.Round,
            ["seconds"] = frame.Seconds,
            ["start"] = frame.Step?.Start,
            ["nmse"] = Round(frame.Step?.Nmse),
            ["weights"] = Whole(frame.Step?.Weights ?? []),
            ["load"] = Whole(frame.Load),
            ["mostBytes"] = DisplayText.Bytes(frame.MostBytes),
            ["loss"] = Whole(frame.Loss),
            ["parents"] = Whole(frame.Parents),
        };
}
