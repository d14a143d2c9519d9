using NetworkFilterActors.Graphs;
using NetworkFilterActors.Kernels;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Engines;

/// <summary>A solver and the data that its nodes need.</summary>
/// <param name="Topology">The support.</param>
/// <param name="Signals">Each node's own signals.</param>
/// <param name="Seed">Seeds the engine's random choices.</param>
/// <param name="Solve">
/// Runs the solver from its last checkpoint. An engine calls it again after losing its coordinator.
/// </param>
internal sealed record Job(Topology Topology, NodeSignals[] Signals, int Seed, Func<INetwork, Task<FitResult>> Solve);
