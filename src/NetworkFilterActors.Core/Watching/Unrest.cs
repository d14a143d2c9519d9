namespace NetworkFilterActors.Watching;

/// <summary>
/// The time from a correction nearby until the residuals at a node and its neighbours are quiet again. Meanwhile the
/// weights are refitted, nothing is learnt of the noise, and further findings wait: one change can look like another
/// until all are allowed for.
/// </summary>
internal sealed class Unrest
{
    /// <summary>The residuals are judged over so many rows, and may have so many times their usual variance.</summary>
    private const int JudgedRows = 16;
    private const double QuietVariance = 1.5;

    /// <summary>Residuals that are not quiet after so many rows show that the model no longer fits.</summary>
    private const int MostRows = 200;

    private (double Squares, double Count, double Rows) _recent;

    /// <summary>Its first row; 0 at rest.</summary>
    public long Since { get; private set; }

    public bool IsOn => Since > 0;

    public bool IsReported { get; private set; }

    public void Begin(long row) => Since = IsOn ? Since : row;

    /// <summary>Takes a block's standardized squares, and tells whether they end it.</summary>
    public bool Ends(BlockSignals block, (double Squares, int Count) near, List<Finding> findings)
    {
        _recent = (_recent.Squares + near.Squares, _recent.Count + near.Count, _recent.Rows + block.Rows);
        if (_recent.Rows < JudgedRows)
        {
            return false;
        }

        bool isQuiet = _recent.Squares <= QuietVariance * (_recent.Count + 2 * Math.Sqrt(2 * _recent.Count));
        bool isOverdue = !isQuiet && block.First >= Since + MostRows;
        findings.AddRange(isOverdue && !IsReported ? [new Finding(FindingKind.Unsettled, Since: Since)] : []);
        (Since, IsReported, _recent) = (isQuiet ? 0 : Since, isOverdue, default);
        return isQuiet;
    }

    public void Keep(Tape tape)
    {
        _recent = (tape.Number(_recent.Squares), tape.Number(_recent.Count), tape.Number(_recent.Rows));
        (Since, IsReported) = (tape.Whole(Since), tape.Flag(IsReported));
    }
}

/// <summary>What is known and what has been said of one weight while it is refitted.</summary>
internal sealed class Correction
{
    /// <summary>A weight is named again only if no more than this share of its jump is left.</summary>
    private const double ReturnedShare = 0.35;

    /// <summary>Until so many quiet rows have passed, a further step the same way only sharpens the first.</summary>
    private const int ProvingRows = 48;

    /// <summary>
    /// The weight before the unrest, and as the user knows it. They differ if an alarm began the unrest.
    /// </summary>
    private double _former = double.NaN;
    private double _told;

    /// <summary>The largest step that the user has not been told of, and the row in which its cause began.</summary>
    private double _largest;
    private long _since;
    private long _quietRows;

    public bool IsOpen => !double.IsNaN(_former);

    public void Add(double before, double after, long since, bool isTold)
    {
        (_former, _told, _largest) = IsOpen ? (_former, _told, _largest) : (before, isTold ? after : before, 0);
        _quietRows = 0;
        if (!isTold && Math.Abs(after - before) > _largest)
        {
            (_largest, _since) = (Math.Abs(after - before), since);
        }
    }

    /// <summary>The alarm that the weight's present value calls for, if any.</summary>
    public Finding? Untold(int neighbour, double weight, double notable) =>
        IsOpen
        && Math.Abs(weight - _told) >= notable
        && (_told == _former || (weight - _former) / (_told - _former) < ReturnedShare)
            ? new Finding(FindingKind.Edge, neighbour, _told, weight, _since)
            : null;

    /// <summary>
    /// Notes what the user is told after some quiet rows, and closes once the weight has stood for long enough.
    /// </summary>
    public Finding? Settle(Finding? untold, int rows, bool isRising)
    {
        if (untold is { } told)
        {
            (_former, _told, _largest) = (told.Before, told.After, 0);
        }

        _quietRows += rows;
        _former = _quietRows >= ProvingRows && !isRising ? double.NaN : _former;
        return untold;
    }

    public void Keep(Tape tape)
    {
        tape.Pass(ref _former);
        if (IsOpen)
        {
            (_told, _largest) = (tape.Number(_told), tape.Number(_largest));
            (_since, _quietRows) = (tape.Whole(_since), tape.Whole(_quietRows));
        }
    }
}
