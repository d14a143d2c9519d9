using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Checking;
using NetworkFilterActors.Passes.Condensing;
using NetworkFilterActors.Passes.Inverting;
using NetworkFilterActors.Passes.Noise;
using NetworkFilterActors.Passes.Vectors;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors;

/// <summary>The kinds of pass that a worker process can be asked.</summary>
internal static class PassKinds
{
    public static WireTypes<PassKind> All { get; } =
        new((wire, kind) => kind.Write(wire))
        {
            _ => new EnergyPass(),
            TapSumsPass.Read,
            CostPass.Read,
            GradientPass.Read,
            LinePass.Read,
            LinearSumsPass.Read,
            LinearGradientPass.Read,
            _ => new LevelsPass(),
            _ => new SpectrumPass(),
            SurveyPass.Read,
            FloodPass.Read,
            RegressionPass.Read,
            FactorRegressionPass.Read,
            GapReachPass.Read,
            GapDrawPass.Read,
            GapNoisePass.Read,
            ResidualsPass.Read,
            MutingPass.Read,
            MisfitPass.Read,
            NearMisfitPass.Read,
            TimePass.Read,
            BlockGradientPass.Read,
            AnchorPass.Read,
            DriveGainsPass.Read,
            _ => new BalancePass(),
            _ => new CorrelationPass(),
            BallInputsPass.Read,
            NoiseShapePass.Read,
            ResidualMomentsPass.Read,
            NoiseMatchPass.Read,
            NoiseLevelsPass.Read,
            NoisyTapSumsPass.Read,
            BlockCostPass.Read,
            SolveBeginPass.Read,
            SolveStepPass.Read,
            SolveCheckPass.Read,
            AdjointBeginPass.Read,
            InverseGradientPass.Read,
            TotalsPass.Read,
            GatheringPass.Read,
        };

    /// <summary>The states that a pass can name among its needs.</summary>
    public static Type[] States { get; } =
    [
        typeof(Muting),
        typeof(SampleWeights),
        typeof(Ball),
        typeof(AnchoredOutputs),
        typeof(EstimatedOutputs),
        typeof(NoiseShapes),
        typeof(ResidualMoments),
        typeof(NoiseGains),
        typeof(NodeNoise),
        typeof(BlockCost),
        typeof(DriveGains),
    ];
}
