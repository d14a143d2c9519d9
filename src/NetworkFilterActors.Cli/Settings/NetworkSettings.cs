using NetworkFilterActors.Actors;

namespace NetworkFilterActors.Cli.Settings;

/// <summary>The section 'network': the links, and the simple faults.</summary>
internal static class NetworkSettings
{
    public static Setting<RunSettings>[] Faults =>
        [
            new(nameof(RunSettings.Loss), "Lose each message with this probability.", "P"),
            new(nameof(RunSettings.Duplicate), "Deliver each message twice with this probability.", "P"),
            new(
                nameof(RunSettings.Delay),
                "Delay each message at random by up to this, such as 5ms, which reorders them."
            ),
            new(nameof(RunSettings.Crashes), "Crash this many node actors."),
            new(nameof(RunSettings.LogsEvents), "Write every message and fault to events.jsonl.", key: "events"),
        ];

    public static Setting<NetworkOptions>[] Links =>
        [
            new(
                nameof(NetworkOptions.DiagramNodes),
                "The report's diagram has the messages around these nodes. Default: those that the faults name.",
                "LIST"
            ),
            new(nameof(NetworkOptions.DiagramFrom), "It also has a long stretch from this time."),
            new(nameof(NetworkOptions.Delivery), "reliable (default) or best-effort.", "MODE"),
            new(
                nameof(NetworkOptions.CoordinatorLinks),
                "How the coordinator reaches the nodes. Default star.",
                "star|tree"
            ),
            new(
                nameof(NetworkOptions.Coordinator),
                "Who drives the rounds: an actor beside the graph (default), or a node that the others elect.",
                "fixed|elected"
            ),
            new(nameof(NetworkOptions.Survive), "Go on without nodes and links that are silent past the deadline."),
            new(nameof(NetworkOptions.Latency), "Each link's delay. Default 1ms when simulated, and else 0."),
            new(nameof(NetworkOptions.Jitter), "A random addition to it."),
            new("bandwidth", "RATE", "Each link's rate, such as 250kbit/s.", (network, value) =>
                network with
                {
                    Bandwidth = value.OrNull?.BitsPerSecond(),
                }
            ),
            new(nameof(NetworkOptions.ComputeTime), "A node's time per hop."),
            new(
                nameof(NetworkOptions.Precision),
                "The bits of each signal value that crosses a link. Default 64.",
                "64|32|16"
            ),
            new(nameof(NetworkOptions.Bits), "With best-effort, round neighbour values to this many bits.", "B"),
            new(nameof(NetworkOptions.ResendAfter), "The least that a node waits before it asks again. Default auto."),
            new(nameof(NetworkOptions.HopDeadline), "With best-effort, the time allowed per hop. Default auto."),
            new(
                nameof(NetworkOptions.Deadline),
                "Give up, with exit 3, when one pass takes this long. Default auto: 30s or more."
            ),
        ];
}
