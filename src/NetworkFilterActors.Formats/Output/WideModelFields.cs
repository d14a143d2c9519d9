using System.Text.Json;
using NetworkFilterActors.Formats.Tables;
using NetworkFilterActors.Prediction;
using static NetworkFilterActors.Formats.Output.ModelFields;

namespace NetworkFilterActors.Formats.Output;

/// <summary>What formats 2 to 5 add to model.json. Each field is left out where the model lacks that part.</summary>
internal static class WideModelFields
{
    private const string NewRow = "\n    ";

    public static void Write(TextWriter text, FilterModel model)
    {
        text.Write(model.IsInverse ? ",\n  \"inverse\": true" : "");
        WriteList(text, "earlierTaps", model.Lags > 1 ? model.EarlierTaps.Select(Row) : null, NewRow);
        WriteList(text, "bias", model.Bias?.Select(Csv.Number));
        WriteList(text, "scales", model.Scales?.Select(Csv.Number));
        WriteList(text, "seasons", model.Seasons.Count > 0 ? model.Seasons.Select(SeasonText) : null, NewRow);
        WriteList(text, "drives", model.Drives.Count > 0 ? model.Drives.Select(DriveText) : null, NewRow);
        if (model.Trend is var (slopes, damping))
        {
            text.Write($",\n  \"trend\": {{\"damping\": {Csv.Number(damping)}, \"slopes\": {Row(slopes)}}}");
        }

        if (model.Clock is var (unit, first, step))
        {
            string fields =
                $"\"unit\": \"{JsonEncodedText.Encode(unit)}\", \"first\": {Csv.Number(first)}, \"step\": "
                + $"{Csv.Number(step)}";
            text.Write($",\n  \"clock\": {{{fields}}}");
        }

        text.Write(model.Dynamics is null ? "" : $",\n  \"dynamics\": {{{DynamicsText(model.Dynamics)}}}");
        WriteList(text, "errorSpreads", model.Errors?.Spreads.Select(Row), NewRow);
        WriteList(text, "errorQuantiles", model.Errors?.Quantiles.Select(Row), NewRow);
        WriteList(text, "errorSlopes", model.Errors?.Scale?.Slopes.Select(Csv.Number));
        WriteList(text, "means", model.Errors?.Scale?.Means.Select(Csv.Number));
        WriteList(text, "deviations", model.Errors?.Scale?.Deviations.Select(Csv.Number));
        WriteList(text, "usualErrors", model.Errors?.Scale?.UsualMisses?.Select(Csv.Number));
        WriteList(text, "unobserved", Positions(model.Errors?.Unobserved));
        WriteList(text, "boundary", Positions(model.Boundary));
        text.Write(model.Errors is { IsNonNegative: true } ? ",\n  \"nonNegative\": true" : "");
    }

    public static FilterModel Read(JsonElement root, FilterModel plain)
    {
        int nodes = plain.Graph.Nodes.Count;
        FilterModel model = plain with
        {
            IsInverse = IsTrue(root, "inverse"),
            Boundary = ReadPositions(root, "boundary", nodes),
            EarlierTaps = root.Field("earlierTaps") is null ? [] : Rows(root, "earlierTaps", plain.Taps.Count),
            Bias = PerNode(root, "bias", nodes),
            Scales = PerNode(root, "scales", nodes),
            Seasons = root.Field("seasons") is null
                ? []
                : Array.ConvertAll(List(root, "seasons"), season => ReadSeason(season, nodes)),
            Drives = root.Field("drives") is null
                ? []
                : Array.ConvertAll(List(root, "drives"), drive => ReadDrive(drive, nodes)),
            Trend = root.Field("trend") is { } trend ? ReadTrend(trend, nodes) : null,
            Dynamics = root.Field("dynamics") is { } dynamics ? ReadDynamics(dynamics, plain) : null,
            Clock = root.Field("clock") is { } clock ? ReadClock(clock) : null,
            Errors = root.Field("errorSpreads") is null ? null : ReadErrors(root, nodes),
        };
        InputException.Require(model.Scales?.Min() is null or > 0, "the least scale", model.Scales?.Min(), "above 0");
        int mostLags = model.IsInverse ? 1 : Limits.Lags;
        InputException.Require(model.Lags <= mostLags, "the number of lags", model.Lags, $"at most {mostLags}");
        return model;
    }

    private static IEnumerable<string>? Positions(IReadOnlyList<int>? nodes) =>
        nodes is [_, ..] ? nodes.Select(node => $"{node}") : null;

    private static string Row(IEnumerable<double> numbers) => $"[{string.Join(", ", numbers.Select(Csv.Number))}]";

    private static string SeasonText(Season season)
    {
        string waves = string.Join($",{NewRow}  ", season.Waves.Select(Row));
        return $"{{\"period\": {Csv.Number(season.Period)}, \"waves\": [{waves}]}}";
    }

    private static string DriveText(DriveEffect drive) =>
        $"{{\"name\": \"{JsonEncodedText.Encode(drive.Name)}\", \"gains\": {Row(drive.Gains)}}}";

    private static string DynamicsText(Dynamics dynamics) =>
        $"\"order\": {(int)dynamics.Order}, \"step\": {Csv.Number(dynamics.Step)}, \"window\": {dynamics.Window},"
        + (dynamics.Unit is null ? "" : $" \"unit\": \"{JsonEncodedText.Encode(dynamics.Unit)}\",")
        + $"{NewRow}\"capacities\": {Row(dynamics.Capacities)}"
        + (dynamics.Friction is null ? "" : $",{NewRow}\"friction\": {Row(dynamics.Friction)}");

    private static Dynamics ReadDynamics(JsonElement dynamics, FilterModel plain)
    {
        double Number(string key) => Required(dynamics, key).Number($"'{key}'");
        bool isNetwork = plain is { Shift: ShiftFamily.Laplacian, Order: 1, Offsets: not null };
        InputException.Require(isNetwork, "'dynamics'", "given", "in a series' model with a Laplacian of order 1");
        InputException.Require(Number("order") is 1 or 2, "the dynamics' order", Number("order"), "1 or 2");
        InputException.Require(Number("step") > 0, "the dynamics' step", Number("step"), "above 0");
        InputException.RequireWithin("the dynamics' window", Number("window"), 1, Limits.Samples);
        int nodes = plain.Graph.Nodes.Count;
        return new((DynamicsOrder)Number("order"), Number("step"), RequiredPerNode(dynamics, "capacities", nodes))
        {
            Friction = PerNode(dynamics, "friction", nodes),
            Window = (int)Number("window"),
            Unit = dynamics.Field("unit")?.Name(),
        };
    }

    private static DriveEffect ReadDrive(JsonElement drive, int nodes) =>
        new(Required(drive, "name").Name(), RequiredPerNode(drive, "gains", nodes));

    private static double[] RequiredPerNode(JsonElement parent, string key, int nodes) =>
        PerNode(parent, key, nodes)
        ?? throw new InputException($"'{key}' is missing, so this is not a whole model file.");

    private static Trend ReadTrend(JsonElement trend, int nodes)
    {
        double damping = Required(trend, "damping").Number("the trend's damping");
        InputException.RequireWithin("the trend's damping", damping, 0, 1);
        return new Trend(RequiredPerNode(trend, "slopes", nodes), damping);
    }

    private static bool IsTrue(JsonElement root, string key) =>
        root.Field(key)?.ValueKind switch
        {
            null or JsonValueKind.False => false,
            JsonValueKind.True => true,
            _ => throw new InputException($"'{key}' must be true or false."),
        };

    private static Season ReadSeason(JsonElement season, int nodes)
    {
        double period = Required(season, "period").Number("a period");
        double[][] waves = Rows(season, "waves");
        InputException.RequireWithin("a period", period, 2);
        return waves.Length == nodes && waves[0].Length % 2 == 0
            ? new Season(period, waves)
            : throw new InputException("'waves' must have a list for each node, with two numbers for each harmonic.");
    }

    private static SeriesClock ReadClock(JsonElement clock)
    {
        double step = Required(clock, "step").Number("the clock's step");
        InputException.Require(step > 0, "the clock's step", step, "above 0");
        return new SeriesClock(
            Required(clock, "unit").Name(),
            Required(clock, "first").Number("the clock's first time"),
            step
        );
    }

    private static ForecastErrors ReadErrors(JsonElement root, int nodes)
    {
        double[][] spreads = Rows(root, "errorSpreads", nodes);
        double[][] quantiles = Rows(root, "errorQuantiles", ForecastErrors.Probabilities.Count);
        return spreads.Length > 0 && spreads.Length == quantiles.Length
            ? new ForecastErrors(spreads, quantiles)
            {
                IsNonNegative = IsTrue(root, "nonNegative"),
                Scale = root.Field("errorSlopes") is null ? null : ReadErrorScale(root, nodes, spreads.Length),
                Unobserved = ReadPositions(root, "unobserved", nodes),
            }
            : throw new InputException("'errorSpreads' and 'errorQuantiles' must have one list for each step ahead.");
    }

    private static ErrorScale ReadErrorScale(JsonElement root, int nodes, int steps)
    {
        double[] slopes = Numbers(root, "errorSlopes");
        InputException.Require(slopes.Length == steps, "the number of 'errorSlopes'", slopes.Length, $"{steps}");
        return new ErrorScale(
            RequiredPerNode(root, "means", nodes),
            RequiredPerNode(root, "deviations", nodes),
            slopes,
            PerNode(root, "usualErrors", nodes)
        );
    }

    private static int[] ReadPositions(JsonElement root, string key, int nodes) =>
        Array.ConvertAll(root.Field(key) is null ? [] : Numbers(root, key), node =>
            double.IsInteger(node) && node >= 0 && node < nodes
                ? (int)node
                : throw new InputException($"'{key}' must list positions among the nodes, from 0.")
        );
}
