using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Election;

/// <summary>A job whose nodes elect their coordinator.</summary>
internal sealed record ElectedJob(
    Topology Topology,
    IReadOnlyList<NodeSignals> Signals,
    int Seed,
    Briefing Briefing,
    Observer Observer
) : Job(Topology, Signals, Seed)
{
    public static ElectedJob Of(PreparedFit fit, SolverState state)
    {
        var briefing = new Briefing(fit.Plan, Electorate(fit.Topology, state), fit.Passes.BallsThatMatter());
        return new ElectedJob(
            fit.Topology,
            fit.Data.Signals,
            fit.Plan.Options.Seed,
            briefing,
            new Observer(fit.Topology, state)
        );
    }

    /// <summary>The one component whose nodes elect the leader.</summary>
    private static GraphSize Electorate(Topology topology, SolverState state)
    {
        int parts = topology.ComponentCount - topology.IsolatedCount;
        if (parts > 1)
        {
            throw new InputException(
                $"The graph has {parts} components with edges. They share one set of taps, but no message passes "
                    + "between them, so they cannot elect one coordinator. Use --coordinator fixed, or fit each alone."
            );
        }

        if (topology.IsolatedCount > 0)
        {
            state.Note(
                "Nodes without an edge cannot reach an elected coordinator, "
                    + "so their outputs are neither fitted nor scored."
            );
        }

        return topology.Size with
        {
            Nodes = topology.Count - topology.IsolatedCount,
        };
    }
}

/// <summary>
/// What the loader gives the nodes of a fit that is under way: the log in one entry, and each register's slots.
/// </summary>
internal sealed record Deployment(LogEntry Entry, double[][] Registers)
{
    public double[] ShareOf(Topology topology, int node) =>
        [.. Registers.SelectMany(slots => topology.Row(slots, node).Span.ToArray())];
}

/// <summary>
/// Puts the committed steps together from what the nodes show it, for the trace, the checkpoints and the model. It
/// tells the nodes nothing. Since it sees both ends of every edge and every leader, it also checks that they agree.
/// </summary>
/// <param name="topology">The support.</param>
/// <param name="state">The checkpoint, which follows the log.</param>
internal sealed class Observer(Topology topology, SolverState state)
{
    private readonly Traffic _earlier = state.Traffic;
    private readonly Dictionary<ShiftFamily, ShiftSpace> _spaces = [];

    /// <summary>The term of each entry that the state has.</summary>
    private readonly List<int> _terms = [];
    private readonly Dictionary<int, (LogEntry Entry, int Members)> _committed = [];
    private readonly Dictionary<(int Index, int Term), Showing> _showings = [];
    private readonly Dictionary<int, double[]> _vectors = [];
    private readonly Dictionary<(int Term, int Serial), double[]?[]> _rows = [];
    private Losses _cuts = Losses.None;

    /// <summary>How many entries of the log the state has.</summary>
    public int Length => _terms.Count;

    /// <summary>The nodes that took no part in the last entry, and the links that the others gave up.</summary>
    public Losses Losses => state.WrittenOff;

    /// <summary>Begins anew from the checkpoint, for nodes that hold nothing.</summary>
    public Deployment Deploy()
    {
        _terms.Clear();
        _terms.Add(0);
        _committed.Clear();
        _showings.Clear();
        _vectors.Clear();
        _rows.Clear();
        _cuts = Losses;
        List<double[]> registers = [];
        EdgeVector Place(EdgeVector vector)
        {
            if (vector.IsEmpty)
            {
                return vector;
            }

            ShiftFamily family =
                vector.Values.Length > topology.Size.Edges ? ShiftFamily.Symmetric : ShiftFamily.Adjacency;
            registers.Add(SpaceOf(family).Spread(vector.Values));
            _vectors[registers.Count] = vector.Values;
            return new EdgeVector(registers.Count, family);
        }

        var entry = new LogEntry(Index: 0, Term: 0, [.. StateChange.AllOf(state, Place)], Kept: []);
        return new Deployment(entry, [.. registers]);
    }

    public void NoteCut(int node, int neighbour) => _cuts = _cuts.WithLink(node, neighbour);

    /// <summary>A node's entries of the vectors that are new in a log entry, one vector after another.</summary>
    public void NoteShare(int index, int term, int node, ReadOnlySpan<double> numbers)
    {
        if (index >= Length)
        {
            ref Showing? showing = ref CollectionsMarshal.GetValueRefOrAddDefault(_showings, (index, term), out _);
            (showing ??= new Showing(topology, numbers.Length / (topology.Degree(node) + 1))).Add(node, numbers);
        }
    }

    public void NoteRow(int term, int serial, int node, double[] row)
    {
        ref double[]?[]? rows = ref CollectionsMarshal.GetValueRefOrAddDefault(_rows, (term, serial), out _);
        (rows ??= new double[topology.Count][])[node] = row;
    }

    /// <summary>A leader's word that so many nodes hold an entry. The next leader repeats it.</summary>
    public void NoteCommit(LogEntry entry, int members)
    {
        int? known = entry.Index < Length ? _terms[entry.Index] : _committed.GetValueOrDefault(entry.Index).Entry?.Term;
        if (known is { } term && term != entry.Term)
        {
            throw new InvalidOperationException(
                $"The leaders of terms {term} and {entry.Term} both committed step {entry.Index}."
            );
        }

        if (entry.Index >= Length)
        {
            _committed[entry.Index] = (entry, members);
        }
    }

    /// <summary>Takes every committed entry whose shares have all come into the state.</summary>
    public void CatchUp(Func<Traffic> traffic)
    {
        while (
            _committed.TryGetValue(Length, out (LogEntry Entry, int Members) next)
            && _showings.GetValueOrDefault((Length, next.Entry.Term)) is { } showing
            && showing.Count >= next.Members
        )
        {
            foreach ((EdgeVector vector, double[] slots) in next.Entry.Kept.Zip(showing.Slots))
            {
                _vectors[vector.Register] = showing.Unknowns(SpaceOf(vector.Family), slots, next.Entry.Index);
            }

            state.WrittenOff = _cuts.WithNodes(
                Enumerable.Range(0, topology.Count).Where(node => IsLost(node, showing))
            );
            _committed.Remove(Length);
            _rows.Keys.Where(key => key.Term < next.Entry.Term).ToList().ForEach(key => _rows.Remove(key));
            _terms.Add(next.Entry.Term);
            _showings.Keys.Where(key => key.Index < Length).ToList().ForEach(key => _showings.Remove(key));

            state.Traffic = _earlier.Then(traffic());
            state.Phase = "fitting";
            Array.ForEach(next.Entry.Changes, change => change.ApplyTo(state, Resolve));
        }
    }

    /// <summary>The findings of a term's leader, with the numbers that its nodes have shown.</summary>
    public Findings Collect(Findings findings, int term)
    {
        ShiftSpace withDiagonal = SpaceOf(ShiftFamily.Symmetric);
        EdgeVector ByNode(EdgeVector vector) =>
            Resolve(vector).Values.Where((_, p) => !withDiagonal.IsEdge(p)).ToArray();
        NodeRows Shown(NodeRows rows) =>
            new(Array.ConvertAll(_rows[(term, rows.Serial)], row => row ?? rows.OfLostNode!));
        return findings.With(Resolve, ByNode, Shown) with { Notes = [.. state.Notes.Union(findings.Notes)] };
    }

    /// <summary>A node may have shown a step just before all its neighbours gave it up.</summary>
    private bool IsLost(int node, Showing showing) =>
        topology.Degree(node) > 0
        && (!showing.HasShown[node] || _cuts.CutOff(topology, node).Length == topology.Degree(node));

    private ShiftSpace SpaceOf(ShiftFamily family) =>
        _spaces.TryGetValue(family, out ShiftSpace? space) ? space : _spaces[family] = new ShiftSpace(topology, family);

    private EdgeVector Resolve(EdgeVector vector) => vector.IsEmpty ? vector : _vectors[vector.Register];

    /// <summary>The shares of one entry, as they come.</summary>
    private sealed class Showing(Topology topology, int vectors)
    {
        public double[][] Slots { get; } =
        [.. Enumerable.Range(0, vectors).Select(_ => new double[topology.SlotCount])];

        public bool[] HasShown { get; } = new bool[topology.Count];

        public int Count { get; private set; }

        public void Add(int node, ReadOnlySpan<double> numbers)
        {
            int width = topology.Degree(node) + 1;
            for (int vector = 0; vector < vectors; vector++)
            {
                numbers.Slice(vector * width, width).CopyTo(topology.Row(Slots[vector], node).Span);
            }

            HasShown[node] = true;
            Count++;
        }

        /// <summary>An edge to a lost node has the value at its other end.</summary>
        public double[] Unknowns(ShiftSpace space, double[] slots, int step) =>
            space.Map(p =>
            {
                (int low, int high) = (space.Source[p], space.Target[p]);
                (double atLow, double atHigh) = (slots[topology.Slot(low, high)], slots[topology.Slot(high, low)]);
                if (HasShown[low] && HasShown[high] && !atLow.Equals(atHigh))
                {
                    throw new InvalidOperationException(
                        $"'{topology.Name(low)}' and '{topology.Name(high)}' disagree on their edge in step {step}."
                    );
                }

                return HasShown[low] ? atLow : atHigh;
            });
    }
}
