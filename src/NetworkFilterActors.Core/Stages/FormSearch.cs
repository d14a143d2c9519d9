using NetworkFilterActors.Signals;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Solving.Inverse;

namespace NetworkFilterActors.Stages;

/// <summary>
/// Settles what the model has beyond the paper's, from the options and by validation, and has the solver fit it.
/// </summary>
internal sealed class FormSearch(SolverContext root, SamplePlan plan, DataFacts data, string? whyUnchecked)
{
    /// <summary>One more part must lower the validation error by this factor.</summary>
    private const double LeastGain = 1.01;

    /// <summary>A part that lowers it by this factor is taken without trying the others.</summary>
    private const double SureGain = 4;

    private readonly FormTrials _trials = new(root, plan, data);
    private readonly Dictionary<ModelForm, double> _errors = [];

    private FitOptions Options => root.Options;

    private ModelForm Given =>
        new()
        {
            Equation = Options.Inverse == true ? Inverse(isSingular: false) : Equation.Forward,
            View = new SignalView
            {
                History = (Options.Lags ?? 1) - 1,
                IsCentred = Options.Bias == true,
                IsScaled = Options.ScaleNodes == true,
                ValidatesScaled = Options.ScaleNodes == true,
            },
        };

    private bool MayBeSingular =>
        Options.Shift is null or ShiftFamily.Laplacian && Options.ScaleNodes != true && data.AreInputsBalanced.Value;

    public async Task<FitResult> RunAsync()
    {
        InputException.Require(
            Given.Lags <= plan.FitCount,
            "lags",
            Given.Lags,
            $"at most the {plan.FitCount} rows that are fitted"
        );
        ModelForm form = await new MemorySearch(root, plan, _trials).ChooseAsync(Given);
        FitResult result = await (Options.Widen && !plan.IsSeries ? WidenAsync(form) : FitGivenAsync(form));
        result.Trials = [.. _trials.Trials.Union(result.Trials)];
        result.Trace = [.. root.SolverState.Trace];
        return result;
    }

    private InverseEquation Inverse(bool isSingular) =>
        new(root.Topology, isSingular, KnowsOutputs: !data.HasMissingOutputs);

    private ModelForm Singular(ModelForm form) =>
        form with
        {
            Equation = Inverse(isSingular: true),
            Family = ShiftFamily.Laplacian,
        };

    private Task<FitResult> FitAsync(ModelForm form) =>
        new Solver(_trials.ContextOf(form), plan, data, whyUnchecked).RunAsync();

    /// <summary>Inputs that balance suggest a singular filter, as in power flow, but do not prove it.</summary>
    private async Task<FitResult> FitGivenAsync(ModelForm form)
    {
        FitResult? singular = form.Equation is InverseEquation && MayBeSingular ? await FitAsync(Singular(form)) : null;
        if (singular?.Verdict.Kind == VerdictKind.Holds)
        {
            return singular;
        }

        FitResult regular = await FitAsync(form);
        return singular?.Nmse < regular.Nmse * LeastGain ? singular : regular;
    }

    /// <summary>Changes one part at a time, until the verdict is that the model holds or no change helps.</summary>
    private async Task<FitResult> WidenAsync(ModelForm form)
    {
        if (await FindExactAsync(form) is { } exact)
        {
            return await FitAsync(exact);
        }

        Dictionary<ModelForm, FitResult> fitted = [];
        while (!fitted.ContainsKey(form))
        {
            FitResult result = fitted[form] = await FitAsync(form);
            bool holds = result.Verdict.Kind == VerdictKind.Holds;
            IEnumerable<ModelForm> wider = holds ? await WithLagsAsync(form) : await WiderAsync(form, result.Verdict);
            ModelForm[] changes = [.. wider, .. Narrower(form)];
            form = changes.Length > 0 ? await BestAsync(form, changes) : form;
        }

        return fitted[form];
    }

    /// <summary>Without noise, one regression for each form shows which it is.</summary>
    private async Task<ModelForm?> FindExactAsync(ModelForm form)
    {
        ModelForm[] shapes = [form, .. OtherShapes(form)];
        foreach (ModelForm tried in shapes.Concat(shapes.SelectMany(WithBias)))
        {
            if (await _trials.IsExactAsync(tried))
            {
                return tried;
            }
        }

        return null;
    }

    private async Task<ModelForm> BestAsync(ModelForm form, ModelForm[] changes)
    {
        double before = await ErrorAsync(form);
        foreach (ModelForm changed in changes)
        {
            if (await ErrorAsync(changed) * SureGain < before)
            {
                break;
            }
        }

        double Charged(ModelForm tried) => _errors[tried] * Math.Pow(LeastGain, tried.Complexity);
        return _errors.Keys.Prepend(form).MinBy(Charged)!;
    }

    private async Task<double> ErrorAsync(ModelForm form)
    {
        if (!_errors.TryGetValue(form, out double error))
        {
            error = _errors[form] = await _trials.ErrorAsync(form);
        }

        return error;
    }

    /// <summary>
    /// The likeliest first: a bias if the verdict saw offsets, and lags if they help even on fixed weights.
    /// </summary>
    private async Task<IEnumerable<ModelForm>> WiderAsync(ModelForm form, Verdict verdict)
    {
        List<ModelForm> wider = verdict.SeesOffsets ? [.. WithBias(form)] : [];
        wider.AddRange(await WithLagsAsync(form));

        wider.AddRange(OtherShapes(form).Concat(WithBias(form)));
        if (Options.ScaleNodes is null && form.Equation is not InverseEquation { IsSingular: true })
        {
            wider.Add(form.With(view => view with { IsScaled = true }));
        }

        if (MayLag(form) && form.Lags < Limits.Lags)
        {
            wider.Add(form.With(view => view with { History = form.Lags }));
        }

        return wider;
    }

    private bool MayLag(ModelForm form) =>
        Options.Lags is null && data.HasEveryRow && form.Equation == Equation.Forward;

    /// <summary>The effect of earlier inputs can look like noise, so the verdict does not show it.</summary>
    private async Task<IEnumerable<ModelForm>> WithLagsAsync(ModelForm form)
    {
        ModelForm lagged = MayLag(form) ? await new MemorySearch(root, plan, _trials).WithLagsAsync(form) : form;
        return lagged.Lags > form.Lags ? [lagged] : [];
    }

    /// <summary>A part that was taken early may not be needed beside a later one.</summary>
    private IEnumerable<ModelForm> Narrower(ModelForm form)
    {
        ModelForm[] narrower =
        [
            form with
            {
                Family = form.Family == ShiftFamily.Directed ? null : form.Family,
            },
            form.With(view => view with { IsCentred = Given.View.IsCentred }),
            form.With(view => view with { IsScaled = Given.View.IsScaled }),
        ];
        return narrower.Where(other => other != form);
    }

    private IEnumerable<ModelForm> WithBias(ModelForm form) =>
        Options.Bias is null && !form.View.IsCentred ? [form.With(view => view with { IsCentred = true })] : [];

    private IEnumerable<ModelForm> OtherShapes(ModelForm form)
    {
        bool mayInvert = Options is { Inverse: not false, L1: 0 } && form.Lags == 1;
        if (mayInvert && data.HasGuessedInputs)
        {
            root.SolverState.Note(
                "The inverse model was not tried, since inputs are missing. --inverse fits it on the whole samples."
            );
            mayInvert = false;
        }

        if (mayInvert && MayBeSingular && !form.View.IsScaled)
        {
            yield return Singular(form);
        }

        if (Options.Shift is null && form.Family is null)
        {
            yield return form with
            {
                Family = ShiftFamily.Directed,
            };
        }

        if (mayInvert && form.Equation == Equation.Forward)
        {
            yield return form with
            {
                Equation = Inverse(isSingular: false),
            };
        }
    }
}
