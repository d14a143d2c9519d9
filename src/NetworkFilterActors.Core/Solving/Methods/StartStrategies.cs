using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes.Vectors;
using NetworkFilterActors.Solving.Starts;

namespace NetworkFilterActors.Solving.Methods;

/// <summary>A way to find starts for the race, in rounds. Each round may build on the best point so far.</summary>
internal abstract class StartStrategy(StartMaker maker)
{
    /// <summary>Guards a small problem against a local minimum that all the informed starts share.</summary>
    protected const int RandomStarts = 6;

    /// <summary>The steps that every remaining start has taken by the end of each heat.</summary>
    public virtual int[] Heats => UsualHeats;

    protected StartMaker Maker => maker;

    protected bool Explores => maker.AffordsMore && maker.Options.StepBudget > UsualHeats[^1];

    protected bool CanClimb => maker.Options.StepBudget >= 2 * maker.Order;

    private static int[] UsualHeats { get; } = [12, 25, 50];

    /// <summary>In the order in which they are tried, until a start wins outright.</summary>
    public static StartStrategy[] All(StartMaker maker, Start? favourite, NoiseFloor floor) =>
        [
            new LeadingStarts(maker, new ListedStarts(maker, favourite), floor),
            new ListedStarts(maker, favourite),
            new ShakenStarts(maker),
            new FreshStarts(maker, floor),
            new MirroredStarts(maker),
        ];

    /// <summary>Whether a start at the noise floor makes these needless.</summary>
    public virtual bool EndsAtFloor => true;

    /// <summary>Whether one of its own that reaches the floor ends its rounds.</summary>
    public virtual bool EndsAtOwnWin => true;

    public abstract Task<bool> HasRoundAsync(int round, Point? best);

    public abstract IAsyncEnumerable<Start> StartsAsync(int round, Point? best);
}

/// <summary>The favourite, the kinds that the options list, and random ones.</summary>
internal sealed class ListedStarts(StartMaker maker, Start? favourite) : StartStrategy(maker)
{
    private static readonly StartKind[] UsualKinds = [StartKind.Commutation, StartKind.Raise, StartKind.Unit];

    public override Task<bool> HasRoundAsync(int round, Point? best) => Task.FromResult(round == 0 || best is null);

    /// <summary>It takes a second round only if none of the first could run.</summary>
    public override IAsyncEnumerable<Start> StartsAsync(int round, Point? best)
    {
        IReadOnlyList<StartKind> kinds = Maker.Options.Starts ?? UsualKinds;
        Start[] signed = Maker.Options.Starts is null && Maker.Space.IsSigned ? [Maker.Laplacian] : [];
        IAsyncEnumerable<Start> random = Maker
            .RandomAsync(kinds, Explores ? RandomStarts : 0)
            .Select((start, index) => start with { LowestOrder = index % 2 == 1 && CanClimb ? 1 : null });
        return round > 0
            ? new[] { Maker.LastResort() }.ToAsyncEnumerable()
            : new[] { favourite }
                .OfType<Start>()
                .ToAsyncEnumerable()
                .Concat(Maker.MakeAsync(kinds, Raised))
                .Concat(signed.ToAsyncEnumerable())
                .Concat(random);
    }

    private Start? Raised() => Maker.Order > 1 && CanClimb ? Maker.Unit with { Name = "raise", LowestOrder = 1 } : null;
}

/// <summary>
/// The end of a noisy fit is a cluster of nearby minima. These starts are halfway between the best weights and random
/// ones, and every other one also drops two orders and climbs back.
/// </summary>
internal sealed class ShakenStarts(StartMaker maker) : StartStrategy(maker)
{
    /// <summary>With the starts of each, guards against a slightly better minimum nearby, at a bounded cost.</summary>
    public const int Rounds = 2;
    private const int StartsPerRound = 4;

    public override Task<bool> HasRoundAsync(int round, Point? best) => Task.FromResult(round < Rounds && Explores);

    public override async IAsyncEnumerable<Start> StartsAsync(int round, Point? best)
    {
        EdgeVector centre = await Maker.Space.NormalizeAsync(best!.Weights);
        foreach (int index in Enumerable.Range(round * StartsPerRound + 1, StartsPerRound))
        {
            EdgeVector noise = (await Maker.RandomAsync(-1 - index)).Weights;
            EdgeVector halfway = Maker.Space.Make(Formula.Combination, [0.5, 0.5], centre, noise);
            bool climbs = index % 2 == 0 && Maker.Order > 2;
            yield return new Start($"shake {index}", halfway) { LowestOrder = climbs ? Maker.Order - 2 : null };
        }
    }
}

/// <summary>Makes up for a lack of the commutation start, for as long as the regression shows a miss.</summary>
internal sealed class FreshStarts(StartMaker maker, NoiseFloor floor) : StartStrategy(maker)
{
    private const int Rounds = 3;

    /// <summary>
    /// Without the weights in one place the steps are short, so starts take longer to show which is ahead.
    /// </summary>
    public override int[] Heats => [40, 80, 160];

    public override async Task<bool> HasRoundAsync(int round, Point? best) =>
        round < Rounds && Explores && Maker.LacksCommutation && await floor.IsMissedAsync(best!, round);

    public override IAsyncEnumerable<Start> StartsAsync(int round, Point? best) =>
        AsyncEnumerable
            .Range((round + 1) * RandomStarts + 1, RandomStarts)
            .Select(
                async (int index, CancellationToken _) =>
                    await Maker.RandomAsync(index) with
                    {
                        LowestOrder = index % 2 == 0 && CanClimb ? 1 : null,
                    }
            )
            .Concat(new ShakenStarts(Maker).StartsAsync(ShakenStarts.Rounds + round, best));
}

/// <summary>
/// The <see cref="Mirrors"/> of the best weights. They all reach the noise floor, so they run after a start has reached
/// it too.
/// </summary>
internal sealed class MirroredStarts(StartMaker maker) : StartStrategy(maker)
{
    /// <summary>
    /// Spares descents that could not win: a mirror must fit within this factor of the best from the start.
    /// </summary>
    private const double MostCost = 1.25;
    private const int Rounds = 3;
    private const int StartsPerRound = 3;

    private double _cost = double.PositiveInfinity;

    public override bool EndsAtFloor => false;

    /// <summary>Another round follows only if the last has found a better minimum.</summary>
    public override Task<bool> HasRoundAsync(int round, Point? best)
    {
        bool hasGained = best!.Cost < (1 - 1e-6) * _cost;
        _cost = best.Cost;
        bool hasSpectrum =
            Maker.Space is { IsHeld: true, Layout: { Shape.IsSymmetric: true, Topology.Count: <= Mirrors.MostNodes } };
        return Task.FromResult(
            round < Rounds && hasGained && Explores && hasSpectrum && best.Filter is { Order: > 1, Lags: 1 }
        );
    }

    public override IAsyncEnumerable<Start> StartsAsync(int round, Point? best) =>
        Mirrors
            .Of(Maker.Space.Layout, best!.Weights.Values, best.Filter.Taps())
            .Take(StartsPerRound)
            .Select((weights, index) => new Start($"mirror {round * StartsPerRound + index + 1}", weights))
            .ToAsyncEnumerable()
            .Where(
                async (start, _) => await Maker.Objective.EvaluateAsync(start.Weights, MostCost * best.Cost) is not null
            );
}
