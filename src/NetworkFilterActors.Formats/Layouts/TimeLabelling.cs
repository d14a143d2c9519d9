using NetworkFilterActors.Formats.Tables;
using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Layouts;

/// <summary>How far labels can be trusted to order the samples.</summary>
internal enum TimeEvidence
{
    Certain,

    /// <summary>Hours, weeks and the like, which begin again: only if they all rise or all fall.</summary>
    IfOneWay,

    /// <summary>Row numbers, which may be left over from another order: only if they all rise.</summary>
    IfRising,
}

/// <summary>The columns that label a table's rows, and how.</summary>
internal sealed record TimeLabelling(int[] Columns, Func<int, string> Label, TimeEvidence Evidence)
{
    /// <summary>What was assumed.</summary>
    public string? Note { get; init; }

    /// <summary>The rows' labels, parsed if most are times.</summary>
    public SampleTimes Read(Grid grid, Header header, int[] rows, DateOrder? order)
    {
        string[] labels = LabelsOf(grid, rows);
        string heading = Columns is [var only] && header[only].Length > 0 ? header[only] : "time";
        ParsedTimes? parsed = TimeLabels.Parse(labels, order, least: labels.Length / 2 + 1);
        bool mayBeDates = grid.IsTransposed || Headings.Tokens(heading) is ["date" or "datum" or "datetime", ..];
        if (mayBeDates && parsed is { Scale: TimeScale.Number })
        {
            parsed = TimeLabels.FromSpreadsheet(parsed);
        }

        return new SampleTimes(heading, labels, parsed, i => grid.Place(rows[i]));
    }

    public bool CanOrder(ParsedTimes times)
    {
        double[] instants = times.Instants;
        bool AllSteps(int sign) => instants.Zip(instants.Skip(1)).All(pair => sign * (pair.Second - pair.First) > 0);
        bool isCertain = Evidence == TimeEvidence.Certain || times.Scale != TimeScale.Number;
        return isCertain || AllSteps(1) || (Evidence == TimeEvidence.IfOneWay && AllSteps(-1));
    }

    /// <summary>A long table repeats its times, so equal numbers share one label, as equal words do.</summary>
    private string[] LabelsOf(Grid grid, int[] rows)
    {
        if (Columns is not [var column] || grid.Kind(rows[^1], column) == CellKind.Text)
        {
            return Array.ConvertAll(rows, row => Label(row));
        }

        var made = new Dictionary<long, string>();
        return Array.ConvertAll(rows, row =>
            CollectionsMarshal.GetValueRefOrAddDefault(made, grid.Key(row, column), out _) ??= Label(row)
        );
    }
}
