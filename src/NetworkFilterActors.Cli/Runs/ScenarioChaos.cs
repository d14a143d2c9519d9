using System.Collections.Concurrent;
using NetworkFilterActors.Actors;
using NetworkFilterActors.Actors.Chaos;
using NetworkFilterActors.Actors.Faults;
using NetworkFilterActors.Cli.Scenarios;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Reports;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>
/// Draws plans of faults for a user's scenario, until one breaks its expectations. The scenario's own faults and seed
/// stay as they are.
/// </summary>
internal sealed class ScenarioChaos(RunRecord record, string? folder, Shell shell)
{
    private const string FailureFile = "failure.yaml";

    public int Run(int first, int last)
    {
        (Scenario scenario, List<PlannedRun> runs) = record.Plan();
        InputException.Require(
            !runs.Exists(run => run.Settings.IsWatch),
            "The scenario",
            "a watch",
            "a fit or a node program for nfa chaos"
        );
        Lazy<Subject>[] subjects =
        [
            .. runs.Select(run => new Lazy<Subject>(() =>
                Scenario.Within(run.Place, () => new Subject(run, shell.Cancellation))
            )),
        ];
        Subject SubjectOf(int seed) => subjects[(seed - first) % subjects.Length].Value;

        // Breaking lets all lower seeds finish, so the failure that is shown does not depend on the threads.
        var options = new ParallelOptions
        {
            MaxDegreeOfParallelism = Environment.ProcessorCount,
            CancellationToken = shell.Cancellation,
        };
        long? failing = Parallel
            .ForEach(
                Partitioner.Create(Enumerable.Range(first, last - first + 1), EnumerablePartitionerOptions.NoBuffering),
                options,
                (seed, loop) =>
                {
                    if (SubjectOf(seed).Failures(SubjectOf(seed).Draw(seed)) is [_, ..])
                    {
                        loop.Break();
                    }
                }
            )
            .LowestBreakIteration;
        if (failing is { } passed)
        {
            return Explain(SubjectOf(first + (int)passed), first + (int)passed, (int)passed, scenario.Base.Name);
        }

        shell.Screen.Print([$"{last - first + 1} passed, 0 failed"]);
        return ExitCode.Success;
    }

    private int Explain(Subject subject, int seed, int passed, string name)
    {
        Fault[] drawn = subject.Draw(seed);
        if (subject.Failures(drawn) is not [var failure, ..])
        {
            shell.Screen.Print([
                $"Seed {seed} failed once and then passed, so the program does not follow from its events "
                    + "and its seed alone.",
            ]);
            return ExitCode.ExpectationFailed;
        }

        shell.Screen.Log.Information(
            "Seed {Seed} fails with {Faults:l}. Shrinking them",
            seed,
            Plural.Of(drawn.Length, "fault")
        );
        bool FailsAlike(Fault[] plan) => subject.Failures(plan).Any(other => other.Key == failure.Key);
        var shrinker = new Shrinker(subject.Graph, subject.Rounds, FailsAlike);
        Fault[] smallest = FailsAlike([]) ? [] : shrinker.Shrink(drawn);
        string path = OutputFolder.Claim(
            Path.Combine(
                folder ?? OutputFolder.NamesFor($"{name}-chaos", shell).First(free => !Path.Exists(free)),
                FailureFile
            ),
            force: true
        );
        string program = subject.Run.Settings.Program?.Text is { } text ? $" --program \"{text}\"" : "";
        OutputFile.WriteText(path, file =>
            file.Write(subject.AsScenario(smallest, $"Chaos seed {seed} of {name}, shrunk."))
        );
        shell.Screen.Print([
            .. subject.Failures(smallest).Select(result => $"FAILED [chaos seed {seed}] {result}"),
            smallest is []
                ? "It fails with no drawn fault at all."
                : $"Shrunk from {Plural.Of(drawn.Length, "fault")} in "
                    + Plural.Of(shrinker.Trials, "run")
                    + (shrinker.WasCutShort ? $", as far as {Shrinker.Patience.TotalSeconds} s allowed, to:" : ", to:"),
            .. smallest.Select(fault => $"  - {FaultTable.Write(fault)}"),
            $"Replay it with: nfa run {path}{program}",
            $"{passed} passed, 1 failed",
        ]);
        return ExitCode.ExpectationFailed;
    }

    /// <summary>One run of the scenario, in virtual time.</summary>
    private sealed class Subject
    {
        private readonly RunSettings _settings;
        private readonly RunInputs _inputs;
        private readonly RunOutcome _clean;
        private readonly Expectation[] _expected;
        private readonly CancellationToken _cancellation;

        public Subject(PlannedRun run, CancellationToken cancellation)
        {
            (Run, _cancellation) = (run, cancellation);
            _settings = run.Settings with
            {
                Engine = EngineKind.Simulated,
                Network = run.Settings.Network with
                {
                    Faults = [.. run.Settings.Network.Faults.Where(fault => fault.Type is not OnWorker)],
                },
            };
            _inputs = RunInputs.Of(_settings);
            _clean = RunOutcome.WithoutFaults(_settings, _inputs, cancellation);

            // The counts of faults are no longer the scenario's to expect.
            bool promisesTheModel =
                !_settings.Fit.IsLeaderless
                && _settings.Network is { Delivery: Delivery.Reliable, Survive: false }
                && _settings.Fit is { MaxBytes: null, MaxTime: null }
                && !_settings.Network.Faults.Any(fault => fault.Type.ChangesValues);
            _expected = run
                .Expectations.Where(expected => !expected.Key.StartsWith("faults.", StringComparison.OrdinalIgnoreCase))
                .ToArray()
                is [_, ..] own
                ? own
                :
                [
                    promisesTheModel
                        ? Expectations.Plain(Expectation.SameModel, "yes")
                        : Expectations.Plain(Expectation.Exit, "0"),
                ];
        }

        public PlannedRun Run { get; }

        public Graph Graph => _inputs.Problem.Graph;

        public int Rounds => Math.Max(1, (int?)_clean.Summary?["traffic"]?["rounds"]?.GetValue<long>() ?? 20);

        /// <summary>Nodes die only where the run may survive that, and no expectation rules it out.</summary>
        public Fault[] Draw(int seed)
        {
            var random = new SeededRandom(seed, -6);
            var dice = new FaultDice(random, Graph, Rounds, (double?)_clean.Summary?["virtualSeconds"] ?? 0.1)
            {
                HasCoordinator = !_settings.Fit.IsLeaderless,
            };
            bool mayDie =
                _settings.Network.Survive
                && !_expected.Any(expected =>
                    NodeNames.Word(expected.Key) is "samemodel" or "lostnodes" or "lostlinks"
                );
            return [.. dice.Healing(), .. mayDie && random.Chance(0.5) ? dice.Crashes<Death>(1) : []];
        }

        public CheckedExpectation[] Failures(Fault[] drawn)
        {
            RunSettings faulty = _settings with
            {
                Network = _settings.Network with { Faults = [.. _settings.Network.Faults, .. drawn] },
            };
            return Array.FindAll(
                Expectations.Check(_expected, RunOutcome.InMemory(faulty, _inputs, _cancellation), () => _clean),
                result => result.HasFailed
            );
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
                    given.Key is not ("engine" or "seed" or "repeats" or ProgramSettings.Key)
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
}
