using NetworkFilterActors.Actors;

namespace NetworkFilterActors.Cli.Settings;

/// <summary>The section 'network': the links, and the simple faults.</summary>
internal static class NetworkSettings
{
    public static Setting<RunSettings>[] All => [.. Faults, .. RadioSettings.All, .. Links.Select(OfNetwork)];

    private static Setting<RunSettings>[] Faults =>
        [
            new("loss", "P", "Lose each message with this probability.", (run, value) =>
                run with
                {
                    Loss = value.Number(),
                }
            ),
            new("duplicate", "P", "Deliver each message twice with this probability.", (run, value) =>
                run with
                {
                    Duplicate = value.Number(),
                }
            ),
            new(
                "delay",
                "TIME",
                "Delay each message at random by up to this, such as 5ms, which reorders them.",
                (run, value) => run with { Delay = value.Duration() }
            ),
            new("crashes", "N", "Crash this many node actors.", (run, value) => run with { Crashes = value.Whole() }),
            new("events", Setting.SwitchHint, "Write every message and fault to events.jsonl.", (run, value) =>
                run with
                {
                    LogsEvents = value.YesOrNo(),
                }
            ),
        ];

    private static Setting<NetworkOptions>[] Links =>
        [
            new(
                "diagram-nodes",
                "LIST",
                "The report's diagram has the messages around these nodes. Default: those that the faults name.",
                (network, value) => network with { DiagramNodes = value.List() }
            ),
            new("diagram-from", "TIME", "It also has a long stretch from this time.", (network, value) =>
                network with
                {
                    DiagramFrom = value.OrNull?.Duration(),
                }
            ),
            new("delivery", "MODE", "reliable (default) or best-effort.", (network, value) =>
                network with
                {
                    Delivery = value.Choice<Delivery>(),
                }
            ),
            new(
                "coordinator-links",
                "star|tree",
                "How the coordinator reaches the nodes. Default star.",
                (network, value) => network with { CoordinatorLinks = value.Choice<CoordinatorLinks>() }
            ),
            new(
                "coordinator",
                "fixed|elected",
                "Who drives the rounds: an actor beside the graph (default), or a node that the others elect.",
                (network, value) => network with { Coordinator = value.Choice<CoordinatorKind>() }
            ),
            new(
                "survive",
                Setting.SwitchHint,
                "Go on without nodes and links that are silent past the deadline.",
                (network, value) => network with { Survive = value.YesOrNo() }
            ),
            new("latency", "TIME", "Each link's delay. Default 1ms when simulated, and else 0.", (network, value) =>
                network with
                {
                    Latency = value.OrNull?.Duration(),
                }
            ),
            new("jitter", "TIME", "A random addition to it.", (network, value) =>
                network with
                {
                    Jitter = value.Duration(),
                }
            ),
            new("bandwidth", "RATE", "Each link's rate, such as 250kbit/s.", (network, value) =>
                network with
                {
                    Bandwidth = value.OrNull?.BitsPerSecond(),
                }
            ),
            new("compute-time", "TIME", "A node's time per hop.", (network, value) =>
                network with
                {
                    ComputeTime = value.Duration(),
                }
            ),
            new(
                "precision",
                "64|32|16",
                "The bits of each signal value that crosses a link. Default 64.",
                (network, value) => network with { Precision = value.Whole() }
            ),
            new("bits", "B", "With best-effort, round neighbour values to this many bits.", (network, value) =>
                network with
                {
                    Bits = value.OrNull?.Whole(),
                }
            ),
            new(
                "resend-after",
                "TIME",
                "The least that a node waits before it asks again. Default auto.",
                (network, value) => network with { ResendAfter = value.OrNull?.Duration() }
            ),
            new("hop-deadline", "TIME", "With best-effort, the time allowed per hop. Default auto.", (network, value) =>
                network with
                {
                    HopDeadline = value.OrNull?.Duration(),
                }
            ),
            new(
                "deadline",
                "TIME",
                "Give up, with exit 3, when one pass takes this long. Default auto: 30s or more.",
                (network, value) => network with { Deadline = value.OrNull?.Duration() }
            ),
        ];

    private static Setting<RunSettings> OfNetwork(Setting<NetworkOptions> setting) =>
        setting.Inside<RunSettings>(run => run.Network, (run, network) => run with { Network = network });
}
