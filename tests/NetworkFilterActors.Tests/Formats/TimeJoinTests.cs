using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Tests;

public class TimeJoinTests
{
    /// <summary>
    /// The wanted times are 0, 10, ..., 50. A dash is a time without a row, and a point one past the end.
    /// </summary>
    [Theory]
    [InlineData("0 10 20 30 40 50", false, "0 1 2 3 4 5", null)]
    [InlineData("-1 11 19 41 57", false, "0 1 2 - 3 4", null)]
    [InlineData("-20 -10 0 10 30", true, "2 3 - 4 . .", null)]
    [InlineData("-5 5 15 25 35 45", true, "0 1 2 3 4 5", "held")]
    [InlineData("0 30", true, "0 0 0 1 1 1", "held")]
    [InlineData("-40 -20 0 40", true, "2 2 - - 3 3", "held")]
    [InlineData("0 5 10 15 20 25 30 35 45 50", true, "0+1 2+3 4+5 6+7 8 9", "averaged")]
    [InlineData("50 40 30 20 10 0", true, "5 4 3 2 1 0", null)]
    public void Each_time_gets_the_rows_that_belong_to_it(string own, bool isDrive, string expected, string how)
    {
        (int[][] rows, string resampling) = TimeJoin.Of(
            [0, 10, 20, 30, 40, 50],
            [.. own.Split(' ').Select(double.Parse)],
            isDrive
        );

        Assert.Equal(
            expected,
            string.Join(
                ' ',
                rows.Select(some =>
                    some is null ? "."
                    : some is [] ? "-"
                    : string.Join('+', some)
                )
            )
        );
        Assert.Equal(how, resampling);
    }
}
