using NetworkFilterActors.Graphs;
using NetworkFilterActors.Programs;
using NetworkFilterActors.Watching;

namespace NetworkFilterActors.Streams;

/// <summary>Puts what the nodes report into the model's names, as alarms and warnings.</summary>
internal sealed class FindingLog(FilterModel model, Topology topology, WatchState state, Action<string> warn)
{
    private readonly Dictionary<int, long> _silentAt = [];

    /// <summary>For the nodes near one that the model was said not to fit: the row in which it was.</summary>
    private readonly Dictionary<int, long> _misfitAt = [];

    public List<WatchAlarm> Take(IReadOnlyList<NodeAnswer> answers, bool endsCalibration)
    {
        List<(int Node, Finding Finding)> all = [];
        foreach (NodeAnswer answer in answers)
        {
            state.Stores[answer.Node] = answer.Stored;
            NoteWeights(answer);
            if (answer.Report.Length > 0)
            {
                all.AddRange(
                    Finding
                        .Read(answer.Report)
                        .Select(finding => (answer.Node, finding with { Since = RowOf(finding.Since) }))
                );
            }
        }

        ILookup<FindingKind, (int Node, Finding Finding)> byKind = all.ToLookup(entry => entry.Finding.Kind);
        if (endsCalibration)
        {
            JudgeTheStart([.. byKind[FindingKind.Calibration]]);
            NoteUnwatched([
                .. byKind[FindingKind.Unwatched].Select(entry => LinkOf(entry.Node, entry.Finding)).Order(),
            ]);
        }

        NoteSilences(byKind[FindingKind.Silence].Select(entry => NeighbourOf(entry.Node, entry.Finding)));
        NoteMisfit([.. byKind[FindingKind.Unexplained]], "fits badly", "no one edge or sensor explains it");
        NoteMisfit(
            [.. byKind[FindingKind.Unsettled]],
            "no longer fits",
            "refitting the weights there has not mended that. Alarms there wait until it fits again"
        );
        byKind[FindingKind.Recovery].ToList().ForEach(entry => NoteRecovery(topology.Name(entry.Node)));
        List<WatchAlarm> alarms =
        [
            .. byKind[FindingKind.Edge].Select(entry => EdgeAlarm(entry.Node, entry.Finding)),
            .. byKind[FindingKind.Sensor].Select(entry => SensorAlarm(topology.Name(entry.Node), entry.Finding)),
        ];
        alarms.ForEach(alarm => WatchState.Append(state.Alarms, alarm));
        return alarms;
    }

    /// <summary>The stream's row for one of the nodes' samples. A smoothed one is centred half a window back.</summary>
    private long RowOf(long sample) =>
        state.RowOf(Math.Max(1, sample * model.RowsPerSample - (model.Dynamics?.Window ?? 0) / 2));

    private int NeighbourOf(int node, Finding finding) => topology.Neighbours(node)[finding.Neighbour];

    private int LinkOf(int node, Finding finding) =>
        Shares.OwnedLink(model, topology, node, NeighbourOf(node, finding));

    private string Named(IEnumerable<int> nodes) =>
        Plural.FirstFew([.. nodes.Select(topology.Name)], show: name => $"'{name}'");

    private void NoteWeights(NodeAnswer answer)
    {
        for (int place = 0; place < answer.Weights.Length; place++)
        {
            if (
                Shares.OwnedLink(model, topology, answer.Node, topology.Neighbours(answer.Node)[place])
                is >= 0
                    and var link
            )
            {
                state.Weights[link] = answer.Weights[place];
            }
        }
    }

    private WatchAlarm EdgeAlarm(int node, Finding finding)
    {
        (int source, int target) = model.Edges[LinkOf(node, finding)];
        state.EdgeAlarms++;
        return new(
            state.Rows,
            state.LastTime,
            AlarmKind.Edge,
            model.Graph.Nodes[source],
            model.Graph.Nodes[target],
            finding.Before,
            finding.After,
            finding.Since
        );
    }

    private WatchAlarm SensorAlarm(string node, Finding finding)
    {
        state.SensorAlarms++;
        WatchState.Append(state.Outages, new SensorOutage(node, finding.Since, null));
        return new(state.Rows, state.LastTime, AlarmKind.Sensor, node, null, null, null, finding.Since);
    }

    private void NoteRecovery(string node)
    {
        if (state.Outages.FindLastIndex(outage => outage.Node == node) is >= 0 and var last)
        {
            state.Outages[last] = state.Outages[last] with { RecoveredRow = state.Rows };
        }
    }

    /// <summary>Several neighbours give a node up within a few blocks, and it is named once.</summary>
    private void NoteSilences(IEnumerable<int> silent)
    {
        const int SameSilenceBlocks = 10;
        int[] news =
        [
            .. silent
                .Distinct()
                .Where(node =>
                    !_silentAt.TryGetValue(node, out long block) || state.Blocks > block + SameSilenceBlocks
                ),
        ];
        Array.ForEach(news, node => _silentAt[node] = state.Blocks);
        if (news.Length > 0)
        {
            warn(
                $"At row {state.Rows:N0}, the neighbours of {Named(news)} heard nothing from there. The "
                    + "edges within a few hops are not watched until they do."
            );
        }
    }

    /// <summary>The nodes around one place give up within a few blocks of each other, and it is named once.</summary>
    private void NoteMisfit((int Node, Finding Finding)[] found, string verdict, string cause)
    {
        const int SameMisfitSamples = 1000;
        long recently = state.Rows - SameMisfitSamples * model.RowsPerSample;
        if (found.All(entry => _misfitAt.GetValueOrDefault(entry.Node, long.MinValue) > recently))
        {
            return;
        }

        var search = new BreadthFirst(topology);
        foreach (int near in found.SelectMany(entry => search.From(entry.Node, 4 * model.Order).ToArray()))
        {
            _misfitAt[near] = state.Rows;
        }

        string advice =
            2 * found.Length > topology.Count
                ? " That is most of them: check that the files' rows are still in step, and their units the same."
                : "";
        warn(
            $"From about row {found.Min(entry => entry.Finding.Since):N0} the model {verdict} at "
                + $"{Named(found.Select(entry => entry.Node))}, and {cause}.{advice}"
        );
    }

    /// <summary>
    /// A weak edge beside strong ones is expected to hide, so only those of a usual size get a warning.
    /// </summary>
    private void NoteUnwatched(int[] links)
    {
        state.UnwatchedEdges = links;
        double usual = model.Weights.Average(Math.Abs);
        if (Array.FindAll(links, link => Math.Abs(model.Weights[link]) >= usual / 2) is [_, ..] strong)
        {
            warn(
                $"{Plural.Of(strong.Length, "edge")} of a usual weight cannot be watched, since even a cut "
                    + "would be lost in the noise: "
                    + $"{Plural.FirstFew([.. strong.Select(model.NameOf)])}. The column 'watched' in "
                    + "edges.csv marks them all."
            );
        }
    }

    private void JudgeTheStart((int Node, Finding Finding)[] found)
    {
        int[] blind = [.. Enumerable.Range(0, topology.Count).Except(found.Select(entry => entry.Node))];
        if (blind.Length > 0)
        {
            warn(
                $"The calibration gave no residuals at {Named(blind)}: values are missing there or "
                    + "nearby. Changes may go unseen there until those come."
            );
        }

        int[] unpredicted = [.. found.Where(entry => entry.Finding.Before > 0).Select(entry => entry.Node)];
        int[] off =
        [
            .. found
                .Where(entry => entry.Finding.Neighbour >= 0)
                .OrderByDescending(entry => entry.Finding.After)
                .Select(entry => LinkOf(entry.Node, entry.Finding)),
        ];
        string? evidence =
            2 * unpredicted.Length > found.Length
                ? $"its predictions are plainly off at {unpredicted.Length:N0} of {topology.Count:N0} nodes"
            : off.Length > 0
                ? "they call for other weights, most of all at "
                    + $"{Plural.FirstFew([.. off.Take(3).Select(model.NameOf)])}"
            : null;
        state.Fits = found.Length == 0 ? null : evidence is null;
        if (evidence is not null)
        {
            warn(
                $"The stream does not fit the model from its start: in the first {state.Rows:N0} rows, "
                    + $"{evidence}. Alarms are for changes from those rows, and may be missed or "
                    + "misplaced. Fit the model again on recent rows."
            );
        }
    }
}
