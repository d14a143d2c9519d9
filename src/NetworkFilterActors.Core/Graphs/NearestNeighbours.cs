namespace NetworkFilterActors.Graphs;

/// <summary>Each point's k nearest others, by a k-d tree. Ties go to the lower index.</summary>
internal sealed class NearestNeighbours
{
    private readonly double[][] _points;
    private readonly int[] _tree;

    public NearestNeighbours(double[][] points)
    {
        _points = points;
        _tree = [.. Enumerable.Range(0, points.Length)];
        Build(0, points.Length, 0, new double[points.Length]);
    }

    /// <summary>The neighbours of one point, nearest first.</summary>
    public (double Distance, int Index)[] Of(int point, int count)
    {
        var nearest = new List<(double Squared, int Index)>(count + 1);
        Search(0, _tree.Length, 0);
        return [.. nearest.Select(found => (Math.Sqrt(found.Squared), found.Index))];

        void Search(int from, int to, int axis)
        {
            if (from >= to)
            {
                return;
            }

            int middle = (from + to) / 2;
            int other = _tree[middle];
            int next = (axis + 1) % _points[0].Length;
            double squared = 0;
            double offset = _points[point][axis] - _points[other][axis];
            for (int d = 0; d < _points[point].Length; d++)
            {
                squared += (_points[point][d] - _points[other][d]) * (_points[point][d] - _points[other][d]);
            }

            if (other != point && (nearest.Count < count || squared <= nearest[^1].Squared))
            {
                nearest.Insert(~nearest.BinarySearch((squared, other)), (squared, other));
                if (nearest.Count > count)
                {
                    nearest.RemoveAt(count);
                }
            }

            (int From, int To) below = (from, middle);
            (int From, int To) above = (middle + 1, to);
            var (near, far) = offset < 0 ? (below, above) : (above, below);
            Search(near.From, near.To, next);
            if (nearest.Count < count || offset * offset <= nearest[^1].Squared)
            {
                Search(far.From, far.To, next);
            }
        }
    }

    private void Build(int from, int to, int axis, double[] keys)
    {
        if (to - from > 1)
        {
            for (int i = from; i < to; i++)
            {
                keys[i] = _points[_tree[i]][axis];
            }

            Array.Sort(keys, _tree, from, to - from);
            int middle = (from + to) / 2;
            int next = (axis + 1) % _points[0].Length;
            Build(from, middle, next, keys);
            Build(middle + 1, to, next, keys);
        }
    }
}
