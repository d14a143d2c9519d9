using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Condensing;

/// <summary>
/// Each node learns its <see cref="Ball"/>. Hop r names the nodes exactly r hops from the sender. The last hop adds,
/// for each node of the sender's ball, the neighbour that is to pass on its inputs.
/// </summary>
/// <param name="Radius">How many hops the ball reaches.</param>
/// <param name="LargestBall">The most nodes in any node's ball.</param>
internal sealed record SurveyPass(int Radius, int LargestBall) : PassKind
{
    public override int Order => Radius;

    public override bool IsSetup => true;

    public override int Hops(PassSpec pass) => pass.Order + 1;

    public override long LargestBlock(PassSpec pass) => 2L * LargestBall + 1;

    public override void Begin(NodeKernel node, Workspace work)
    {
        node.Remember(new Progress(node.Number, node.Degree));
    }

    public override Block Outgoing(NodeKernel node, int hop) => node.Recall<Progress>()!.Outgoing[hop];

    public override int LabelCount(PassSpec pass, int blockLength) => blockLength;

    public override void Step(NodeKernel node, int hop, Workspace work)
    {
        Progress survey = node.Recall<Progress>()!;
        if (hop < node.Pass.Order)
        {
            survey.AddRing(work.Inbox(node.Degree), isLast: hop == node.Pass.Order - 1);
        }
        else
        {
            node.Keep(survey.Finish(work.Inbox(node.Degree), node.Factors));
        }
    }

    private sealed class Progress(int number, int degree)
    {
        private readonly List<int> _members = [number];
        private readonly List<int> _within = [1];
        private readonly Dictionary<int, int> _places = new() { [number] = 0 };

        /// <summary>For each member but the node itself, the neighbour that supplies it.</summary>
        private readonly List<int> _suppliers = [-1];

        /// <summary>By neighbour and then by hop, the members that it has named.</summary>
        private readonly List<int[]>[] _heard = [.. Enumerable.Range(0, degree).Select(_ => new List<int[]>())];

        public List<Block> Outgoing { get; } = [new([number])];

        [MethodImpl(Hot)]
        public void AddRing(ReadOnlySpan<Block> inbox, bool isLast)
        {
            var offers = new SortedDictionary<int, List<int>>();
            for (int j = 0; j < degree; j++)
            {
                _heard[j].Add(Numbers(inbox[j].Span));
                foreach (int member in _heard[j][^1])
                {
                    if (!_places.ContainsKey(member) && !offers.TryAdd(member, [j]))
                    {
                        offers[member].Add(j);
                    }
                }
            }

            // Among equally short paths, all choose the neighbour with the most neighbours. Few nodes then relay each
            // input.
            int DegreeOf(int neighbour) => _heard[neighbour].ElementAtOrDefault(1)?.Length ?? 0;
            foreach ((int member, List<int> neighbours) in offers)
            {
                int supplier = neighbours.MaxBy(DegreeOf);
                _places[member] = _members.Count;
                _members.Add(member);
                _suppliers.Add(supplier);
            }

            List<int> ring = _members[_within[^1]..];
            _within.Add(_members.Count);
            List<int> named = isLast ? [ring.Count, .. ring, .. _suppliers.ConvertAll(NumberOf)] : ring;
            Outgoing.Add(new Block([.. named]));
        }

        [MethodImpl(Hot)]
        public Ball Finish(ReadOnlySpan<Block> inbox, double[]? factors)
        {
            int radius = _within.Count - 1;
            int[][] places = new int[degree][];
            var routes = new FloodRoutes(new int[radius][][], new int[radius][][]);
            for (int hop = 0; hop < radius; hop++)
            {
                routes.Sent[hop] = new int[degree][];
                routes.Received[hop] = new int[degree][];
            }

            for (int j = 0; j < degree; j++)
            {
                int[] last = Numbers(inbox[j].Span);
                _heard[j].Add(last[1..(1 + last[0])]);
                places[j] = PlacesOf(_heard[j]);
                AddRoutes(routes, j, places[j], theirSuppliers: last[(1 + last[0])..]);
            }

            return new Ball([.. _members], [.. _within], places, routes) { SampleFactors = factors };
        }

        private static int[] Numbers(ReadOnlySpan<double> block)
        {
            int[] numbers = new int[block.Length];
            for (int i = 0; i < numbers.Length; i++)
            {
                numbers[i] = (int)block[i];
            }

            return numbers;
        }

        /// <summary>The positions in a range at which a list has a value.</summary>
        private static int[] Having(ReadOnlySpan<int> list, int from, int to, int value)
        {
            var positions = new List<int>();
            for (int i = from; i < to; i++)
            {
                if (list[i] == value)
                {
                    positions.Add(i);
                }
            }

            return [.. positions];
        }

        private int NumberOf(int neighbour) => neighbour < 0 ? neighbour : _heard[neighbour][0][0];

        private int[] PlacesOf(List<int[]> rings)
        {
            var places = new List<int>();
            foreach (int[] ring in rings)
            {
                foreach (int member in ring)
                {
                    places.Add(_places.TryGetValue(member, out int place) ? place : Ball.Outside);
                }
            }

            return [.. places];
        }

        /// <summary>Hop r brings each node the inputs from r + 1 hops away.</summary>
        private void AddRoutes(FloodRoutes routes, int neighbour, int[] places, int[] theirSuppliers)
        {
            int theirStart = 1;
            for (int hop = 0; hop < routes.Sent.Length; hop++)
            {
                int theirEnd = theirStart + _heard[neighbour][hop + 1].Length;
                int[] wanted = Having(theirSuppliers, theirStart, theirEnd, number);
                routes.Sent[hop][neighbour] = Array.ConvertAll(wanted, theirs => places[theirs]);
                routes.Received[hop][neighbour] = Having(
                    CollectionsMarshal.AsSpan(_suppliers),
                    _within[hop],
                    _within[hop + 1],
                    neighbour
                );
                theirStart = theirEnd;
            }
        }
    }
}
