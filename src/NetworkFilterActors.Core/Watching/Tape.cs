namespace NetworkFilterActors.Watching;

/// <summary>Numbers in a row. One method per object names its fields once, and so both writes and reads them.</summary>
internal sealed class Tape
{
    /// <summary>A node may keep only finite numbers, so this one stands for all the others.</summary>
    private const double Missing = double.MaxValue;

    private readonly List<double> _numbers;
    private readonly bool _reads;
    private int _at;

    public Tape() => _numbers = [];

    public Tape(IEnumerable<double> written) => (_numbers, _reads) = ([.. written], true);

    public ReadOnlySpan<double> Written => CollectionsMarshal.AsSpan(_numbers);

    public void Clear() => _numbers.Clear();

    public void Pass(ref double value)
    {
        if (_reads)
        {
            // What an earlier format lacks keeps its first value.
            value =
                _at == _numbers.Count ? value
                : _numbers[_at++] is not Missing and var number ? number
                : double.NaN;
        }
        else
        {
            _numbers.Add(double.IsFinite(value) ? value : Missing);
        }
    }

    public void Pass(Span<double> values)
    {
        foreach (ref double value in values)
        {
            Pass(ref value);
        }
    }

    /// <summary>For a property: assign the result to it.</summary>
    public double Number(double value)
    {
        Pass(ref value);
        return value;
    }

    public long Whole(long value) => (long)Number(value);

    public bool Flag(bool value) => Number(value ? 1 : 0) != 0;

    /// <summary>For an array whose length the reader does not know.</summary>
    public double[] List(double[] values)
    {
        Array.Resize(ref values, (int)Whole(values.Length));
        Pass(values);
        return values;
    }
}
