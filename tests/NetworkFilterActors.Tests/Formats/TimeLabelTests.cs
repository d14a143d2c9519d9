using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Tests;

public class TimeLabelTests
{
    [Theory]
    [InlineData("2024-02-28|2024-02-29|2024-03-01", "1 day")]
    [InlineData("28/02/2024|29/02/2024|1/3/2024", "1 day")]
    [InlineData("2/28/24|2/29/24|3/1/24", "1 day")]
    [InlineData("24-02-28|24-02-29|24-03-01", "1 day")]
    [InlineData("X2.28.24|X2.29.24|X3.1.24", "1 day")]
    [InlineData("01.02.2024|01.03.2024|01.04.2024", "1 month")]
    [InlineData("20240228|20240229|20240301", "1 day")]
    [InlineData("28 Feb 2024|29-Feb-24|March 1st, 2024", "1 day")]
    [InlineData("Wed, 28 Feb 2024 10:00:00 GMT|29. Februar 2024 10:00|1 mars 2024 10:00", "1 day")]
    [InlineData("2023-12-31|2024-01-31|2024-02-29|2024-03-31", "1 month")]
    [InlineData("Dec 2023|Jan 2024|Feb 2024", "1 month")]
    [InlineData("2023-12|2024-01|2024-02", "1 month")]
    [InlineData("202311|202312|202401", "1 month")]
    [InlineData("2023M12|2024M01|2024M02", "1 month")]
    [InlineData("2023Q4|2024-Q1|Q2 2024", "3 months")]
    [InlineData("2022-01-01|2023-01-01|2024-01-01", "1 year")]
    [InlineData("1999|2000|2001", "1")]
    [InlineData("2020-W52|2020-W53|2021-W01", "1 week")]
    [InlineData("202151|202152|202201", "1 week")]
    [InlineData("2024-02-29|2024-03-01|2024-03-04|2024-03-05", "1 working day")]
    [InlineData("1709251200|1709251500|1709251800", "5 minutes")]
    [InlineData("1709251200000|1709254800000|1709258400000", "1 hour")]
    [InlineData("3/13/2024 11:00 AM|3/13/2024 12:00 PM|3/13/2024 1:00 PM", "1 hour")]
    [InlineData("2024-03-01 23:00|2024-03-01 24:00|2024-03-02T01:00:00", "1 hour")]
    [InlineData("2023-10-29 02:00:00-03:30|2023-10-29 12:15:00+05:45|2023-10-29T07:30Z", "1 hour")]
    [InlineData("2023-10-29T02:00+02:00|2023-10-29T02:00+01:00|2023-10-29T02:00Z", "1 hour")]
    [InlineData("2024-03-01 00:00:00.5|2024-03-01 00:00:01|2024-03-01 00:00:01.5", "0.5 seconds")]
    [InlineData("t9|t10|t11", "1")]
    public void These_are_consecutive_steps(string list, string step)
    {
        string[] labels = [.. list.Split('|').Reverse()];
        ParsedTimes times = TimeLabels.Parse(labels, order: null, least: labels.Length);
        var timeline = new Timeline(times.Scale, times.Instants, labels, leavesRoomForGaps: true);
        Assert.Null(times.Question);
        Assert.Equal(list.Split('|'), timeline.Labels);
        Assert.Equal((step, 0), (timeline.Step.Name, timeline.Step.UnevenCount));
    }

    [Theory]
    [InlineData("2024-03-01|2024-03-02|2024-03-05|2024-03-06", 2)]
    [InlineData("2024-03-07|2024-03-08|2024-03-12|2024-03-13", 1)]
    [InlineData("2023-11|2023-12|2024-03|2024-04", 2)]
    [InlineData("2023-W50|2023-W51|2024-W01|2024-W02", 1)]
    [InlineData("0.101|0.199|0.402|0.5", 1)]
    public void Absent_steps_are_counted(string list, int absent)
    {
        string[] labels = list.Split('|');
        ParsedTimes times = TimeLabels.Parse(labels, order: null, least: labels.Length);
        var timeline = new Timeline(times.Scale, times.Instants, labels, leavesRoomForGaps: true);
        Assert.Equal([0, 1, 2 + absent, 3 + absent], timeline.PositionOf);
    }

    [Theory]
    [InlineData("01/02/2024|02/01/2024|03/02/2024", "--dates")]
    [InlineData("13/01/2024|14/01/2024|01/15/2024", "'01/15/2024' is no possible date")]
    public void An_order_that_cannot_be_told_is_a_question(string list, string question) =>
        Assert.Contains(question, TimeLabels.Parse(list.Split('|'), order: null, least: 1).Question);

    [Fact]
    public void Ambiguous_dates_with_one_order_take_the_regular_reading()
    {
        ParsedTimes times = TimeLabels.Parse(["11/1/2023", "12/1/2023", "1/1/2024"], order: null, least: 3);
        Assert.Null(times.Question);
        Assert.Equal("1 month", TimeStep.Of(times.Scale, times.DistinctInOrder()).Name);
    }
}
