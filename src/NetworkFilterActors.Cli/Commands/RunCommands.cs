using NetworkFilterActors.Cli.Runs;
using NetworkFilterActors.Cli.Scenarios;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Cli.Watches;

namespace NetworkFilterActors.Cli.Commands;

/// <summary>The commands that work on an output folder. A fit is a scenario with no file and one run.</summary>
internal static class RunCommands
{
    public static string[] Forecast(CommandBuilder command)
    {
        command.Usual =
            "--graph --series --horizon --out --holdout --season --lags --missing --coordinates --force".Split(' ');
        DefineFit(
            command,
            [new("solver.widen", ["yes"], "nfa forecast"), new("solver.horizon", ["1"], "nfa forecast")]
        );
        return
        [
            "nfa forecast --graph edges.csv --series cases.csv --horizon 4 --out out/next-month",
            "nfa forecast --graph roads.csv --series speeds.csv --horizon 12 --holdout 0.2 --out out/scored",
        ];
    }

    public static string[] Fit(CommandBuilder command)
    {
        command.Usual = "--graph --x --y --series --out --order --shift --widen --holdout --engine".Split(' ');
        DefineFit(command, defaults: []);
        return
        [
            "nfa fit --graph edges.csv --x x.csv --y y.csv --shift laplacian --order 5 --out out/fit",
            "nfa fit --graph edges.csv --series cases.csv --holdout 0.2 --out out/cases",
            "nfa fit --graph edges.csv --x x.csv --y y.csv --engine simulated --loss 0.3 --crashes 2 --out out/lossy",
        ];
    }

    public static string[] Run(CommandBuilder command)
    {
        command.Usual = "--out --set --junit --seed --repeats --engine --coordinator --loss --crashes --force".Split(
            ' '
        );
        Func<string> scenario = command.Argument(
            "SCENARIO",
            $"A YAML file, or one of: {string.Join(", ", ScenarioSource.BuiltIn)}."
        );
        Func<string?> output = command.Path("--out", "DIR", "The output folder. The default is a new one under out/.");
        Func<string?> junit = command.Path(
            "--junit",
            "FILE",
            "Write the results of the scenario's expectations as JUnit XML."
        );
        Func<string[]?> sets = command.Texts(
            "--set",
            "KEY=VALUE",
            "Override any scenario key, such as generate.nodes=100. May be repeated."
        );
        command.Settings(key =>
            !key.StartsWith("generate.", StringComparison.Ordinal)
            && !key.StartsWith("data.", StringComparison.Ordinal)
            && key != "watch.model"
        );
        Func<EarlierResult> earlier = EarlierResultFlags(command);
        command.OfferJson();
        command.Run(shell =>
        {
            Assignment[] flags = [.. (sets() ?? []).Select(ParseOverride), .. command.Assignments];
            var record = new RunRecord(
                scenario(),
                ScenarioSource.Read(scenario(), shell.Folder),
                shell.FullFolder,
                flags
            );
            (Scenario planned, List<PlannedRun> runs) = record.Plan();
            return runs.Exists(run => run.Settings.IsWatch)
                ? new WatchScenario(
                    planned,
                    runs,
                    output()
                        ?? OutputFolder
                            .NamesFor(Path.GetFileNameWithoutExtension(scenario()), shell)
                            .First(path => !Path.Exists(path)),
                    earlier(),
                    junit(),
                    shell
                ).Run()
                : ScenarioRun.Start(record, output(), earlier(), junit(), shell);
        });
        return
        [
            "nfa run tour",
            "nfa run lossy --set generate.nodes=100 --seed 3",
            "nfa run my-experiment.yaml --engine cluster --workers 2 --out out/mine",
        ];
    }

    public static string[] Watch(CommandBuilder command)
    {
        string[] unused =
        [
            .. "graph neighbours strongest max-distance keep-directions drop-unmeasured".Split(' '),
            .. "graph-layout ends".Split(' '),
            .. "truth delivery coordinator coordinator-links survive bits resend-after hop-deadline".Split(' '),
            .. "diagram-nodes diagram-from where absent-is-zero skip-empty-rows".Split(' '),
        ];
        command.Usual =
            "--model --x --y --series --drive --out --follow --resume --calibrate --false-alarm-rows --engine".Split(
                ' '
            );
        Func<string?> output = command.Path("--out", "DIR", "The output folder.", required: true);
        command.Settings(key =>
            key.Split('.') is ["seed" or "engine"]
            || (key.Split('.') is ["data" or "watch" or "network" or "cluster", var name] && !unused.Contains(name))
        );
        command.Reword("engine", "actors (default), simulated or cluster.");
        Func<EarlierResult> earlier = EarlierResultFlags(command);
        command.OfferJson();
        command.Run(shell =>
        {
            (Scenario planned, List<PlannedRun> runs) = new RunRecord(
                "watch",
                "",
                shell.FullFolder,
                [.. command.Assignments]
            ).Plan();
            return runs[0].Settings.IsWatch
                ? new WatchScenario(planned, runs, output()!, earlier(), junit: null, shell).Run()
                : throw new InputException("Give the model to watch with, as --model FILE.");
        });
        return
        [
            "nfa watch --model out/fit/model.json --x new-x.csv --y new-y.csv --out out/watch",
            "nfa watch --model out/fit/model.json --series live.csv --follow --resume --out out/live",
        ];
    }

    public static string[] Resume(CommandBuilder command)
    {
        Func<string> folder = command.Argument("DIR", "The output folder of the interrupted run.");
        Func<bool> keepFaults = command.Switch(
            "--keep-faults",
            "Inject the run's faults again. By default a single reliable run resumes on a healed network."
        );
        command.Settings(key =>
            key is "engine" or "jobs" or ProgramSettings.Key || key.StartsWith("cluster.", StringComparison.Ordinal)
        );
        command.OfferJson();
        command.Run(shell => ScenarioRun.Resume(shell.PathOf(folder()), [.. command.Assignments], keepFaults(), shell));
        return ["nfa resume out/fit", "nfa resume out/fit --engine cluster --workers 4"];
    }

    public static string[] Report(CommandBuilder command)
    {
        Func<string> folder = command.Argument("DIR", "The output folder of a finished run or scenario.");
        command.Run(shell => ScenarioRun.RebuildReports(shell.PathOf(folder()), shell));
        return ["nfa report out/fit"];
    }

    private static void DefineFit(CommandBuilder command, Assignment[] defaults)
    {
        Func<string?> output = command.Path("--out", "DIR", "The output folder.", required: true);
        command.Settings(key =>
            !key.StartsWith("generate.", StringComparison.Ordinal)
            && !key.StartsWith("watch.", StringComparison.Ordinal)
            && key is not ("repeats" or "jobs")
        );
        Func<EarlierResult> earlier = EarlierResultFlags(command);
        command.OfferJson();
        command.Run(shell =>
        {
            var record = new RunRecord("fit", "", shell.FullFolder, [.. defaults, .. command.Assignments]);
            return ScenarioRun.Start(record, output(), earlier(), junit: null, shell);
        });
    }

    private static Func<EarlierResult> EarlierResultFlags(CommandBuilder command)
    {
        Func<bool> force = command.Switch("--force", "Replace an earlier result in the output folder.");
        Func<bool> resume = command.Switch(
            "--resume",
            "Finish or keep an output folder of the same job if there is one, and else start it."
        );
        return () => new EarlierResult(force(), resume());
    }

    public static Assignment ParseOverride(string text) =>
        text.Split('=', 2) is [var key, var value]
            ? new Assignment(key, [value], "--set")
            : throw new InputException($"--set is '{text}', but must be KEY=VALUE.");
}
