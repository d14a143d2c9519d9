using System.Runtime.CompilerServices;
using NetworkFilterActors.Algebra;
using NetworkFilterActors.Kernels;

namespace NetworkFilterActors.Passes;

/// <summary>
/// One node's part in a pass, the same in every engine. After <see cref="Begin"/>, each hop sends
/// <see cref="Outgoing"/> to the neighbours and hands their blocks to <see cref="Step"/>. After the last hop,
/// <see cref="Report"/> is ready.
/// </summary>
/// <remarks>
/// The shelves hold Z_1..Z_K and the adjoints B_K..B_1; the residual R stands in for B_K = c_K R. B_k takes the place
/// of Z_k, which every neighbour has used by then, unless blocks must stay readable for resends until the next pass
/// begins.
/// </remarks>
internal sealed class NodeKernel(int node, NodeSignals signals, NodeBuffers buffers)
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private PassSpec _pass = null!;
    private Block _row;
    private Block _direction;
    private double[] _report = [];
    private bool _keepsEveryHop;
    private LocalRegression? _regression;

    /// <summary>The pass's sums, then this node's own details.</summary>
    public Block Report { get; private set; }

    private int Degree => _row.Length - 1;

    /// <summary>Begins a pass. An empty row keeps the one from the pass before.</summary>
    [MethodImpl(Hot)]
    public void Begin(PassSpec pass, Block row, Block direction, bool keepsEveryHop, Workspace work)
    {
        _pass = pass;
        _direction = direction;
        _keepsEveryHop = keepsEveryHop;
        _regression = null;
        _row = row.Length > 0 ? row : _row;
        if (pass.Kind == PassKind.Regression)
        {
            _regression = new LocalRegression(node, signals, pass);
            return;
        }

        int length = pass.SumCount + pass.DetailCount(Degree);
        if (_report.Length < length)
        {
            _report = new double[length];
        }

        Report = new Block(_report, 0, length);
        Report.Span.Clear();
        if (pass.ForwardHops == 0)
        {
            FinishShifts(work);
        }
    }

    [MethodImpl(Hot)]
    public Block Outgoing(int hop) =>
        _pass.Kind switch
        {
            PassKind.Regression => _regression!.Outgoing(hop),
            PassKind.Line => Line.Coefficients(hop),
            _ => hop < _pass.ForwardHops ? Shifted(hop) : Adjoint(_pass.Order - (hop - _pass.ForwardHops)),
        };

    /// <summary>Takes in the neighbours' blocks of one hop, from the workspace's inbox.</summary>
    [MethodImpl(Hot)]
    public void Step(int hop, Workspace work)
    {
        if (_regression is not null)
        {
            _regression.Step(hop, work.Inbox(Degree));
            Report = hop == _pass.Hops - 1 ? _regression.Solve(work) : default;
        }
        else if (_pass.Kind == PassKind.Line)
        {
            Line.Step(hop, work, Report.Span);
        }
        else if (hop < _pass.ForwardHops)
        {
            Shift(hop, work);
        }
        else
        {
            ShiftBack(_pass.Order - (hop - _pass.ForwardHops) - 1, work);
        }
    }

    private LineKernel Line => new(_pass, signals, _row, _direction, buffers);

    // Inlined at every use, these two would exhaust the compiler's budget for inlining anything else.
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private Block Shifted(int k) =>
        k == 0 ? signals.X.Slice(_pass.First, _pass.Width) : buffers.Get(k - 1, _pass.Width);

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private Block Adjoint(int k) => buffers.Get(_keepsEveryHop ? 2 * _pass.Order - k : Math.Max(0, k - 1), _pass.Count);

    private Block Target =>
        _pass.HasLinearTerm ? buffers.Get(_pass.Order + 1, _pass.Width) : signals.Y.Slice(_pass.First, _pass.Width);

    /// <summary>Z_(k+1) = gain_k ((S - centre_k) Z_k - lag_k Z_(k-1)).</summary>
    [MethodImpl(Hot)]
    private void Shift(int k, Workspace work)
    {
        if (k == 0 && _pass.HasLinearTerm)
        {
            SubtractLinearTerm(work);
        }

        Recurrence step = _pass.Basis.Steps[k];
        int count = SetRow(work, _row, step.Gain, step.Centre, Shifted(k));
        if (step.Lag != 0)
        {
            work.Set(count++, -step.Gain * step.Lag, Shifted(k - 1));
        }

        work.Combine(count, Shifted(k + 1));
        if (k == _pass.Order - 1)
        {
            FinishShifts(work);
        }
    }

    /// <summary>The target becomes Y - D X.</summary>
    private void SubtractLinearTerm(Workspace work)
    {
        int terms = SetRow(work, _direction, -1, 0, Shifted(0));
        work.Set(terms++, 1, signals.Y.Slice(_pass.First, _pass.Width));
        work.Combine(terms, Target);
    }

    /// <summary>With B_(k+1) in the inbox: adds this hop's share of the gradient, and forms B_k.</summary>
    [MethodImpl(Hot)]
    private void ShiftBack(int k, Workspace work)
    {
        Span<double> gradient = Report.Span[1..];
        Block own = work.Terms[Degree] = Adjoint(k + 1);
        ReadOnlySpan<Block> adjoints = work.Terms.AsSpan(0, Degree + 1);
        if (_pass.HasLinearTerm)
        {
            Simd.AddDots(Shifted(0).Span[.._pass.Count], adjoints, 2, gradient);
            return;
        }

        Recurrence[] steps = _pass.Basis.Steps;
        double gain = steps[k].Gain * Weight(k + 1);
        Simd.AddDots(Shifted(k).Span[.._pass.Count], adjoints, 2 * gain, gradient);
        if (k > 0)
        {
            int count = SetRow(work, _row, gain, steps[k].Centre, own);
            work.Set(count++, _pass.Coefficients[k], Adjoint(_pass.Order));
            if (k + 1 < _pass.Order && steps[k + 1].Lag != 0)
            {
                work.Set(count++, -steps[k + 1].Gain * steps[k + 1].Lag * Weight(k + 2), Adjoint(k + 2));
            }

            work.Combine(count, Adjoint(k));
        }

        double Weight(int index) => index == _pass.Order ? _pass.Coefficients[index] : 1;
    }

    /// <summary>
    /// Gives the inbox and the node's own block the factors of scale (row - centre), and returns their number.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SetRow(Workspace work, Block row, double scale, double centre, Block own)
    {
        Span<double> entries = row.Span;
        Span<double> factors = work.Factors;
        for (int j = 0; j < entries.Length - 1; j++)
        {
            factors[j] = scale * entries[j];
        }

        work.Set(entries.Length - 1, scale * (entries[^1] - centre), own);
        return entries.Length;
    }

    [MethodImpl(Hot)]
    private void FinishShifts(Workspace work)
    {
        int columns = _pass.Order + 2;
        for (int k = 0; k <= _pass.Order; k++)
        {
            work.Terms[k] = Shifted(k);
        }

        work.Terms[columns - 1] = Target;
        if (_pass.ReportsGram)
        {
            ReportGram(work, columns);
            return;
        }

        _pass.Coefficients.CopyTo(work.Factors, 0);
        work.Factors[columns - 1] = -1;
        Block residual = Adjoint(_pass.Order);
        work.Combine(columns, residual);
        if (signals.Observed is not null)
        {
            Simd.Multiply(residual.Span, signals.Observed.AsSpan(_pass.First), residual.Span);
        }

        _report[0] = Simd.Dot(residual.Span, residual.Span);
        if (_pass.Kind == PassKind.Cost)
        {
            _report[1] = _report[0];
        }
    }

    /// <summary>
    /// The lower triangle of the Gram matrix of Z_0..Z_K and Y: for the training samples, then for the validation
    /// samples.
    /// </summary>
    [MethodImpl(Hot)]
    private void ReportGram(Workspace work, int count)
    {
        Span<Block> columns = work.Terms.AsSpan(0, count);
        if (_pass.Kind == PassKind.Energy)
        {
            _report[_pass.SumCount] = Simd.Dot(columns[0].Span, columns[0].Span);
        }

        Gram.Mask(columns, signals.Observed, _pass.First, work);
        Gram.AddLower(columns, _pass.Count, Report.Span);
        if (_pass.Validation > 0)
        {
            foreach (ref Block column in columns)
            {
                column = column.Slice(_pass.Count, _pass.Validation);
            }

            Gram.AddLower(columns, _pass.Validation, Report.Span[Gram.Size(count)..]);
        }
    }
}
