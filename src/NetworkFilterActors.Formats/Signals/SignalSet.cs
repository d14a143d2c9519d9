using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Layouts;
using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Signals;

/// <summary>Signals by node. Names are null if the file has none.</summary>
internal sealed record SignalSet(
    string[]? Names,
    IReadOnlyList<double[]> Values,
    LayoutSummary Layout,
    Findings Findings
)
{
    /// <summary>The samples' labels, if the file has them.</summary>
    public SampleTimes? Times { get; init; }

    /// <summary>Whether a word is anywhere in the file, so that an error does not deny it.</summary>
    public Func<string, bool> Mentions { get; init; } = _ => false;

    public int Samples => Values[0].Length;

    public string NameOf(int node) => Names is null ? $"node {node + 1}" : NodeNames.Quote(Names[node]);

    /// <summary>Some of the samples, in another order. A position of -1 gives a gap.</summary>
    public SignalSet Pick(int[] samples) =>
        this with
        {
            Values = Values.Map(node => Array.ConvertAll(samples, sample => sample < 0 ? double.NaN : node[sample])),
            Times = Times?.Pick(samples),
        };
}
