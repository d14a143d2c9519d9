using NetworkFilterActors.Formats.Tables;
using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Layouts;

/// <summary>
/// Finds the columns that count time by what they do, whatever their headings: they advance with the rows, and begin
/// again when a larger unit moves on.
/// </summary>
internal sealed class Counters(Grid grid, Header header)
{
    /// <summary>The share of a counter's moves that are its usual step. The others are gaps.</summary>
    private const double LeastShare = 0.85;

    /// <summary>So many rows at the top show what a column does.</summary>
    private const int MostRows = 3000;

    private static readonly int[] PartsOfADay = [48, 96, 144, 288, 1440, 86_400];

    private readonly int[] _rows = header.Body[..Math.Min(header.Body.Length, MostRows)];

    /// <summary>
    /// The time of day that each of a day's numbers stands for: hours, hours and minutes as in 1430, or equal parts of
    /// the day.
    /// </summary>
    public static Func<double, double> SecondsOfDay(double[] numbers)
    {
        double[] distinct = [.. numbers.Distinct().Order()];
        double step = distinct.Zip(distinct.Skip(1), (a, b) => b - a).DefaultIfEmpty(1).Min();
        bool areClockTimes = distinct[^1] is > 100 and <= 2400 && distinct.All(number => number % 100 < 60);

        // A day on which the clocks change has a few parts more or less.
        double parts = PartsOfADay.MinBy(usual => Math.Abs(Math.Log(usual / Math.Max(1, distinct[^1]))));
        return distinct[^1] <= 25 ? hour => 3600 * hour
            : areClockTimes ? clock => 3600 * Math.Floor(clock / 100) + 60 * (clock % 100)
            : part => part * TimeStep.Day / parts;
    }

    public static string ClockText(double seconds) =>
        $"{(int)seconds / 3600:00}:{(int)seconds / 60 % 60:00}:{(int)seconds % 60:00}";

    /// <summary>Whether it rises by one step in nearly every row.</summary>
    public bool Advances(int column) =>
        _rows.Length >= 12 && HoldsWholeNumbers(column) && IsSteady([.. Moves(column, _ => true)]);

    public bool HoldsYears(int column) =>
        _rows.All(row => grid.Value(row, column) is >= 1800 and <= 2100 and var year && double.IsInteger(year));

    /// <summary>Whether it rises, or stays, while the larger unit's label does.</summary>
    public bool CountsWithin(int column, Func<int, string> larger, Func<double, double>? measure = null)
    {
        if (!HoldsWholeNumbers(column))
        {
            return false;
        }

        string[] labels = Array.ConvertAll(_rows, row => larger(row));
        double[] moves = [.. Moves(column, at => labels[at] == labels[at - 1], measure).Where(move => move != 0)];
        return moves.Length > 0 && IsSteady(moves);
    }

    /// <summary>
    /// Whether a column of years and the two after it are dates, which advance by a steady number of days.
    /// </summary>
    public bool SpellDays(int year)
    {
        int DayOf(int row) =>
            DateOnly.TryParseExact(
                string.Join('-', Enumerable.Range(year, 3).Select(column => grid.Text(row, column))),
                "yyyy-M-d",
                out DateOnly day
            )
                ? day.DayNumber
                : -1;
        int[] days = Array.ConvertAll(_rows, DayOf);
        double[] moves =
        [
            .. days.Zip(days.Skip(1), (earlier, later) => (double)later - earlier).Where(move => move != 0),
        ];
        return !days.Contains(-1) && moves.Length > 0 && IsSteady(moves);
    }

    public double[] Values(int column) =>
        [.. header.Body.Select(row => grid.Value(row, column)).Where(double.IsFinite)];

    private static bool IsSteady(double[] moves) =>
        moves.CountBy(move => move).MaxBy(count => count.Value) is { Key: > 0 } usual
        && usual.Value >= LeastShare * moves.Length;

    private bool HoldsWholeNumbers(int column) =>
        _rows.All(row => grid.Value(row, column) is >= 0 and var value && double.IsInteger(value));

    private IEnumerable<double> Moves(int column, Func<int, bool> counts, Func<double, double>? measure = null)
    {
        double At(int at) => measure?.Invoke(grid.Value(_rows[at], column)) ?? grid.Value(_rows[at], column);
        return Enumerable.Range(1, _rows.Length - 1).Where(counts).Select(at => At(at) - At(at - 1));
    }
}
