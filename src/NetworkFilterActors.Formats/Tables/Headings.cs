using System.Text;
using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Tables;

/// <summary>What people call their columns and rows. Case, spaces and punctuation are ignored.</summary>
internal static class Headings
{
    private static readonly string[] Weights = ["weight", "weights", "w", "value", "strength"];
    private static readonly string[] Distances =
    [
        "dist",
        "cost",
        "length",
        "km",
        "miles",
        "metres",
        "meters",
        "traveltime",
    ];
    private static readonly string[] Values = ["value", "values", "val", "y", "signal", "reading", "measurement"];
    private static readonly string[] RowNumbers =
    [
        "",
        "unnamed0",
        "index",
        "idx",
        "row",
        "rowid",
        "rownames",
        "sample",
        "no",
        "nr",
    ];
    private static readonly string[] Nodes = Words(
        "node nodes sensor station variable name vertex id series location site entity unique item detector bus"
    );
    private static readonly string[] Times = Words(
        "time timestamp datetime date t ts ds step timestep epoch unixtime unix utc period year yr seconds secs "
            + "datum zeit zeitpunkt fecha"
    );

    /// <summary>These begin again, so alone they do not order a series.</summary>
    private static readonly string[] TimeParts = Words(
        "quarter month week wk epiweek weekofyear day doy dayofyear weekday dayofweek hour hr minute second"
    );
    private static readonly string[] Qualities = Words("quality qualifier qc qf flag flags status valid validity");

    private static readonly string[] Places = Words(
        "lat latitude lon long lng longitude altitude elevation easting northing population fips"
    );

    private static readonly string[] Summaries = Words(
        "total totals sum grandtotal subtotal all overall mean average avg median min minimum max "
            + "maximum std stdev sd count "
            + "summe gesamt insgesamt mittelwert somme moyenne totale totaal suma"
    );

    public static bool IsWeight(string heading) => Weights.Contains(NodeNames.Word(heading));

    /// <summary>A measure that is larger for closer nodes.</summary>
    public static bool IsSimilarity(string heading) =>
        NodeNames.Word(heading) is not "value" and var word
        && (IsWeight(word) || word.Contains("simil") || word.Contains("corr"));

    public static bool IsDistance(string heading)
    {
        string word = NodeNames.Word(heading);
        return word.Contains("distance")
            || Distances.Any(unit => word == unit || word == $"{unit}m" || word == $"{unit}km");
    }

    /// <summary>Such as "Quality", "qc_flag" and "StatusCode".</summary>
    public static bool IsQuality(string heading) => Tokens(heading).Exists(Qualities.Contains);

    public static bool IsValue(string heading) => Values.Contains(NodeNames.Word(heading));

    /// <summary>Such as "date", "Time (s)" and "week".</summary>
    public static bool IsTime(string heading) =>
        Times.Contains(NodeNames.Word(heading))
        || IsPartOfTime(heading)
        || Tokens(heading) is ["time" or "timestamp" or "date", [>= 'a', ..], ..] or [.., "timestamp"];

    public static bool IsPartOfTime(string heading) => TimeParts.Contains(NodeNames.Word(heading));

    public static bool IsRowNumber(string heading) => RowNumbers.Contains(NodeNames.Word(heading));

    /// <summary>Such as "sensor", "sensor_id" and "Station name".</summary>
    public static bool IsNode(string heading)
    {
        string word = NodeNames.Word(heading);
        return Nodes.Any(node => word == node || word == $"{node}id" || word == $"{node}name");
    }

    /// <summary>Such as "id", "line_id" and "UID", but not "grid" or "humid".</summary>
    public static bool IsId(string heading)
    {
        bool endsInId =
            heading.EndsWith("ID", StringComparison.Ordinal) || heading.EndsWith("Id", StringComparison.Ordinal);
        return endsInId || Tokens(heading) is [.., "id" or "uid" or "fid" or "key" or "code"] || IsRowNumber(heading);
    }

    /// <summary>A fact about a place, which does not change with time.</summary>
    public static bool IsAttribute(string heading) => Places.Contains(NodeNames.Word(heading));

    /// <summary>Such as "Total", "Grand total" and "Total cases".</summary>
    public static bool IsSummary(string heading) =>
        Summaries.Contains(NodeNames.Word(heading)) || Tokens(heading).Contains("total");

    /// <summary>A heading's words and numbers, in lower case: "fromBus_1" is from, bus, 1.</summary>
    public static List<string> Tokens(string heading)
    {
        var spaced = new StringBuilder();
        char previous = ' ';
        foreach (char letter in heading)
        {
            bool beginsToken =
                (char.IsUpper(letter) && char.IsLower(previous)) || char.IsDigit(letter) != char.IsDigit(previous);
            spaced
                .Append(beginsToken ? " " : "")
                .Append(char.IsLetterOrDigit(letter) ? char.ToLowerInvariant(letter) : ' ');
            previous = letter;
        }

        return [.. Words(spaced.ToString())];
    }

    private static string[] Words(string list) => list.Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
