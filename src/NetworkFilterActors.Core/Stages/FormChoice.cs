using NetworkFilterActors.Parts;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Checking;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Solving.Inverse;
using NetworkFilterActors.Solving.Selection;

namespace NetworkFilterActors.Stages;

/// <summary>
/// The stage that settles what the model has beyond the paper's, from the options and by validation. Where it takes a
/// verdict to tell, it has a form fitted before it goes on.
/// </summary>
/// <param name="root">The context of the paper's model.</param>
/// <param name="fit">The later stages.</param>
/// <param name="areInputsBalanced">Whether they sum to zero, which suggests a singular inverse.</param>
internal sealed class FormChoice(SolverContext root, Func<SolverContext, Task<Findings>> fit, bool areInputsBalanced)
{
    /// <summary>
    /// Protects against a part that validates better by chance: each one must lower the error by this factor.
    /// </summary>
    private const double PriceOfPart = 1.01;

    /// <summary>
    /// Spares trials that could not win: a part that lowers the error by this factor is taken without trying the
    /// others.
    /// </summary>
    private const double SureGain = 4;

    private readonly FormTrials _trials = new(root);
    private readonly Dictionary<ModelForm, double> _errors = [];

    private FitOptions Options => root.Options;

    private ModelForm Given => Asked(Options, Data);

    private DataFacts Data => root.Plan.Data;

    private bool MayBeSingular => Options is { Shift: null or ShiftFamily.Laplacian, ScaleNodes: not true };

    public static async Task<Findings> RunAsync(SolverContext root, Func<SolverContext, Task<Findings>> fit) =>
        await new FormChoice(root, fit, await AreInputsBalancedAsync(root)).ChooseAsync();

    /// <summary>The form that the options ask for, before any search.</summary>
    public static ModelForm Asked(FitOptions options, DataFacts data) =>
        new()
        {
            Equation = options.Inverse == true ? new InverseEquation(IsSingular: false) : Equation.Forward,
            Parts = ModelParts.AskedBy(options, data.Kind),
        };

    /// <summary>The nodes are asked only where an inverse model may be fitted.</summary>
    private static async Task<bool> AreInputsBalancedAsync(SolverContext root)
    {
        FitOptions options = root.Options;
        bool mayInvert = options.Inverse ?? (options.Widen && root.Plan.Denying(Compatibility.Inverse) is null);
        var spec = new PassSpec(new BalancePass(), 0, root.Samples.FitCount) { IsAudit = true };
        return mayInvert
            && BalancePass.Holds((await root.Network.RunAsync(new Pass(spec, root.Coordinator.NoShift))).Sums);
    }

    private async Task<Findings> ChooseAsync()
    {
        int rows = root.Samples.FitCount;
        InputException.Require(Given.Lags <= rows, "lags", Given.Lags, $"at most the {rows} rows that are fitted");
        ModelForm form = await new PartSearch(_trials, Given).RunAsync();
        Findings found = await (Options.Widen && !root.Samples.IsSeries ? WidenAsync(form) : FitGivenAsync(form));
        return found with { Search = found.Search with { Trials = [.. _trials.Trials.Union(found.Search.Trials)] } };
    }

    private static VerdictKind VerdictOf(Findings findings) => findings.Checks.Judgement.Verdict.Kind;

    private static ModelForm Singular(ModelForm form) =>
        form with
        {
            Equation = new InverseEquation(IsSingular: true),
            Family = ShiftFamily.Laplacian,
        };

    /// <summary>With balanced inputs, a singular inverse stands unless it was tested and failed.</summary>
    private bool Settles(Findings singular) =>
        VerdictOf(singular) == VerdictKind.Holds
        || (areInputsBalanced && root.Plan.WhyUnchecked is null && VerdictOf(singular) == VerdictKind.Unknown);

    private Task<Findings> FitAsync(ModelForm form) => fit(root.For(form));

    /// <summary>
    /// Inputs that balance suggest a singular inverse, as in power flow. They neither prove it, nor rule it out if they
    /// do not.
    /// </summary>
    private async Task<Findings> FitGivenAsync(ModelForm form)
    {
        if (form.Equation == Equation.Forward || !MayBeSingular)
        {
            return await FitAsync(form);
        }

        Findings? singular = areInputsBalanced || !Data.IsEveryNodeMetered ? await FitAsync(Singular(form)) : null;
        if (singular is not null && Settles(singular))
        {
            return singular;
        }

        Findings regular = await FitAsync(form);
        singular ??= regular.Model.Family == ShiftFamily.Laplacian ? await FitAsync(Singular(form)) : null;
        double bar = Math.Max(
            regular.Scores.Training.Model * PriceOfPart,
            Descent.ExactLevel(regular.Model.Powers.Order)
        );
        return singular?.Scores.Training.Model < bar ? singular : regular;
    }

    /// <summary>Changes one part at a time, until the verdict is that the model holds or no change helps.</summary>
    private async Task<Findings> WidenAsync(ModelForm form)
    {
        if (await FindExactAsync(form) is { } exact)
        {
            return await FitAsync(exact);
        }

        Dictionary<ModelForm, Findings> fitted = [];
        if (areInputsBalanced && OtherShapes(form).Contains(Singular(form)))
        {
            fitted[Singular(form)] = await FitAsync(Singular(form));
            if (Settles(fitted[Singular(form)]))
            {
                return fitted[Singular(form)];
            }
        }
        while (!fitted.ContainsKey(form))
        {
            Findings result = fitted[form] = await FitAsync(form);
            bool holds = VerdictOf(result) == VerdictKind.Holds;
            IEnumerable<ModelForm> wider = holds
                ? await WithLagsAsync(form)
                : await WiderAsync(form, result.Checks.Judgement.Verdict);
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

        double Charged(ModelForm tried) => _errors[tried] * Math.Pow(PriceOfPart, tried.Complexity);
        return _errors.Keys.Prepend(form).MinBy(Charged)!;
    }

    private Task<double> ErrorAsync(ModelForm form) => _errors.GetOrAddAsync(form, () => _trials.ErrorAsync(form));

    /// <summary>
    /// The likeliest first: a bias if the verdict saw offsets, and lags if they help even on fixed weights.
    /// </summary>
    private async Task<IEnumerable<ModelForm>> WiderAsync(ModelForm form, Verdict verdict)
    {
        List<ModelForm> wider = verdict.SeesOffsets ? [.. WithBias(form)] : [];
        wider.AddRange(await WithLagsAsync(form));

        wider.AddRange(OtherShapes(form));
        wider.AddRange(Part.Kinds.SelectMany(kind => WithCandidate(form, kind)));
        return wider;
    }

    /// <summary>The effect of earlier inputs can look like noise, so the verdict does not show it.</summary>
    private async Task<IEnumerable<ModelForm>> WithLagsAsync(ModelForm form)
    {
        var lags = new LagsPart();
        bool mayLag = Options.Lags is null && Allows(form with { Parts = form.Parts.With(lags) });
        ModelParts best = mayLag ? await lags.ChooseAsync(form.Parts, new PartSearch(_trials, form)) : form.Parts;
        return best.History > form.Parts.History ? [form with { Parts = best }] : [];
    }

    /// <summary>
    /// A part that was taken early may not be needed beside a later one. Lags have a search of their own.
    /// </summary>
    private IEnumerable<ModelForm> Narrower(ModelForm form) =>
        form
            .Parts.All.Except(Given.Parts.All)
            .Where(part => part.History == 0)
            .Select(part => form with { Parts = form.Parts.Without(part) })
            .Prepend(form with { Family = form.Family == ShiftFamily.Directed ? null : form.Family })
            .Where(other => other != form);

    private IEnumerable<ModelForm> WithBias(ModelForm form) => WithCandidate(form, new BiasPart());

    private IEnumerable<ModelForm> WithCandidate(ModelForm form, Part kind) =>
        kind.Candidate(form.Parts, Options) is { } part
        && form with { Parts = form.Parts.With(part) } is var wider
        && Allows(wider)
            ? [wider]
            : [];

    private bool Allows(ModelForm form) =>
        form.Parts.All.All(part => (part.Demand.Needs & form.Equation.Denies) == 0 && root.MayTry(part.Demand));

    private IEnumerable<ModelForm> OtherShapes(ModelForm form)
    {
        bool mayInvert = Options.Inverse != false && form.Lags == 1 && root.MayTry(Compatibility.Inverse);
        if (mayInvert && Data.HasGuessedInputs)
        {
            root.SolverState.Note(
                "The inverse model was not tried, since inputs are missing. --inverse fits it all the same."
            );
            mayInvert = false;
        }

        if (mayInvert && MayBeSingular && Allows(Singular(form)))
        {
            yield return Singular(form);
        }

        if (Options.Shift is null && form.Family is null && root.MayTry(Compatibility.Directed))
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
                Equation = new InverseEquation(IsSingular: false),
            };
        }
    }
}
