using NetworkFilterActors.Actors;
using NetworkFilterActors.Actors.Faults;
using NetworkFilterActors.Cli.Runs;
using NetworkFilterActors.Cli.Scenarios;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Reports;

namespace NetworkFilterActors.Cli.Chaos;

/// <summary>One run of the scenario, in virtual time.</summary>
internal sealed class ChaosSubject : IDisposable
{
    private readonly RunSettings _settings;
    private readonly Func<RunSettings, RunOutcome> _run;
    private readonly WatchTrial? _watch;
    private readonly RunOutcome _clean;
    private readonly Expectation[] _expected;

    public ChaosSubject(PlannedRun run, CancellationToken cancellation)
    {
        Run = run;
        _settings = run.Settings with
        {
            Engine = EngineKind.Simulated,
            Network = run.Settings.Network with
            {
                Faults = [.. run.Settings.Network.Faults.Where(fault => fault.Type is not OnWorker)],
            },
        };
        if (_settings.IsWatch)
        {
            _watch = new WatchTrial(_settings, cancellation);
            (_run, Graph) = (_watch.Run, _watch.Graph);
        }
        else
        {
            RunInputs inputs = RunInputs.Of(_settings);
            (_run, Graph) = (settings => RunOutcome.InMemory(settings, inputs, cancellation), inputs.Problem.Graph);
        }

        _clean = _run(_settings.WithOnly([]));

        bool promisesTheModel =
            HasCoordinator
            && _settings.Network is { Delivery: Delivery.Reliable, Survive: false }
            && _settings.Fit is { MaxBytes: null, MaxTime: null }
            && !_settings.Network.Faults.Any(fault => fault.Type.ChangesValues);
        _expected = run.Expectations.Where(Checks).ToArray() is [_, ..] own
            ? own
            :
            [
                promisesTheModel
                    ? Expectations.Plain(Expectation.SameModel, "yes")
                    : Expectations.Plain(Expectation.Exit, "0"),
            ];
    }

    public PlannedRun Run { get; }

    public Graph Graph { get; }

    public int Rounds => Math.Max(1, (int?)_clean.Summary?["traffic"]?["rounds"]?.GetValue<long>() ?? 20);

    private bool HasCoordinator => !_settings.Fit.IsLeaderless && !_settings.IsWatch;

    /// <summary>The counts of faults are no longer the scenario's to expect.</summary>
    public static bool Checks(Expectation expected) =>
        expected.SkippedBecause is null && !expected.Key.StartsWith("faults.", StringComparison.OrdinalIgnoreCase);

    public void Dispose() => _watch?.Dispose();

    /// <summary>Nodes die only where the run may survive that, and no expectation rules it out.</summary>
    public Fault[] Draw(int seed)
    {
        var random = new SeededRandom(seed, -6);
        var dice = new FaultDice(random, Graph, Rounds, (double?)_clean.Summary?["virtualSeconds"] ?? 0.1)
        {
            HasCoordinator = HasCoordinator,
        };
        bool mayDie =
            _settings.Network.Survive
            && !_expected.Any(expected => NodeNames.Word(expected.Key) is "samemodel" or "lostnodes" or "lostlinks");
        return [.. dice.Healing(), .. mayDie && random.Chance(0.5) ? dice.Crashes<Death>(1) : []];
    }

    public CheckedExpectation[] Failures(Fault[] drawn)
    {
        RunSettings faulty = _settings with
        {
            Network = _settings.Network with { Faults = [.. _settings.Network.Faults, .. drawn] },
        };
        return Array.FindAll(Expectations.Check(_expected, _run(faulty), () => _clean), result => result.HasFailed);
    }

    public string AsScenario(Fault[] drawn, string description)
    {
        static string Value(Assignment given)
        {
            string hint = RunSettingsTable
                .All.First(setting => setting.Key.Equals(given.Key, StringComparison.OrdinalIgnoreCase))
                .Hint;
            string FullPath(string item) =>
                Path.Combine(given.Folder, item) is var file
                && File.Exists(InputFile.Split(file).Path)
                && (hint.Contains("FILE") || given.Name.StartsWith("noise-", StringComparison.Ordinal))
                    ? Path.GetFullPath(file)
                    : item;
            return given.Items is [var only]
                ? YamlText.Scalar(FullPath(only))
                : YamlText.List(given.Items.Select(FullPath));
        }

        IEnumerable<Assignment> kept = Run
            .Assignments.Where(given =>
                given.Key is not ("engine" or "seed" or "repeats" or "jobs" or ProgramSettings.Key)
                && given.Key.Split('.')[0] is not ("faults" or "cluster")
            )
            .GroupBy(
                given => given.Key,
                (_, all) =>
                    all.First().Name == "program-option"
                        ? all.Last() with
                        {
                            Items = [.. all.SelectMany(given => given.Items)],
                        }
                        : all.Last()
            );
        Expectation[] expected =
        [
            .. _expected,
            .. _expected.Any(own => own.Key == Expectation.Exit)
                ? []
                : new[] { Expectations.Plain(Expectation.Exit, "0") },
        ];
        string[] lines =
        [
            "format: 1",
            $"description: {YamlText.Scalar(description)}",
            "engine: simulated",
            $"seed: {_settings.Fit.Seed}",
            .. kept.GroupBy(given => given.Key.Contains('.') ? given.Key.Split('.')[0] : "")
                .SelectMany(section =>
                    section.Key == ""
                        ? section.Select(given => $"{given.Key}: {Value(given)}")
                        : section.Select(given => $"  {given.Name}: {Value(given)}").Prepend($"{section.Key}:")
                ),
            "faults:",
            .. _settings.Network.Faults.Concat(drawn).Select(fault => $"  - {FaultTable.Write(fault)}"),
            "expect:",
            .. expected.Select(own => $"  {own.Key}: {own.Text}"),
        ];
        return string.Concat(lines.Select(line => line + "\n"));
    }
}
