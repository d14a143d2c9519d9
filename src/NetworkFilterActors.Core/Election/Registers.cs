using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Election;

/// <summary>
/// The leader's account of the nodes' registers. It gives one out again only once every node holds a log that does
/// without it, so each committed step can be returned to.
/// </summary>
internal sealed class Registers
{
    private readonly SortedSet<int> _free = [];
    private readonly HashSet<int> _inUse = [];
    private readonly HashSet<int> _lasting = [];
    private readonly HashSet<int> _retiring = [];
    private HashSet<int> _inLog = [];
    private int _last;

    public EdgeVector Allocate(ShiftFamily family)
    {
        int register = _free.Count > 0 ? _free.Min : NextUnused();
        _free.Remove(register);
        _inUse.Add(register);
        return new EdgeVector(register, family);
    }

    public EdgeVector MakeLasting(EdgeVector vector)
    {
        _lasting.Add(vector.Register);
        return vector;
    }

    /// <summary>
    /// Takes in all the vectors of the solver's state, and returns those that it did not have before.
    /// </summary>
    public EdgeVector[] Commit(IEnumerable<EdgeVector> state)
    {
        EdgeVector[] vectors = [.. state.Where(vector => !vector.IsEmpty).DistinctBy(vector => vector.Register)];
        EdgeVector[] added = Array.FindAll(vectors, vector => !_inLog.Contains(vector.Register));
        _inLog = [.. vectors.Select(vector => vector.Register)];
        _inUse.UnionWith(_inLog);
        KeepOnly([]);
        return added;
    }

    /// <summary>Retires all but these, the lasting ones and the log's.</summary>
    public void KeepOnly(IEnumerable<EdgeVector> vectors)
    {
        int[] idle = [.. _inUse.Except(_inLog).Except(_lasting).Except(vectors.Select(vector => vector.Register))];
        _inUse.ExceptWith(idle);
        _retiring.UnionWith(idle);
    }

    /// <summary>Every node has done all that was ordered so far.</summary>
    public void Acknowledge()
    {
        _free.UnionWith(_retiring);
        _retiring.Clear();
    }

    private int NextUnused()
    {
        do
        {
            _last++;
        } while (_inUse.Contains(_last) || _retiring.Contains(_last) || _free.Contains(_last));
        return _last;
    }
}
