using NetworkFilterActors.Reports.Plots;

namespace NetworkFilterActors.Reports.Pages;

/// <summary>The report of a program that solves another problem than the filter's.</summary>
internal static class UnscoredReport
{
    public static Page Build(RunSummary run, RunDetails details)
    {
        var page = new Page($"A program on {run.Nodes:N0} nodes{(details.Case is null ? "" : $": {details.Case}")}");
        if (details.Case is not null)
        {
            page.Link("← All runs of this scenario", "../../report.html");
        }

        IEnumerable<CheckedExpectation> failed = (run.Expectations ?? []).Where(result => result.HasFailed);
        page.Paragraphs(failed.Select(result => $"Failed: {result}").Concat(run.Warnings), "warning");
        page.Paragraphs([.. RunDescription.Result(run), .. RunDescription.Course(run)]);
        page.Paragraphs(run.Notes, "note");
        page.Section("Iterations");
        foreach (Figure figure in Measure.Own(details.Trace).Select(measure => measure.ByIteration(details.Trace)))
        {
            page.Add(figure);
        }

        return page;
    }
}
