using NetworkFilterActors.Formats.Output;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>
/// trace.csv. Each row is flushed as it is written, so that a run can be followed, and leaves its trace however it
/// ends.
/// </summary>
internal sealed class TraceFile : IDisposable
{
    private readonly StreamWriter _file;

    public TraceFile(string folder, IEnumerable<IterationRecord> earlier)
    {
        _file = new StreamWriter(Path.Combine(folder, OutputFolder.Trace), append: false, OutputFile.Utf8)
        {
            NewLine = "\n",
        };
        _file.WriteLine("start,iteration,nmse,cost,messages,bytes,round,seconds,joules,weight_error,disagreement");
        foreach (IterationRecord row in earlier)
        {
            _file.WriteLine(Line(row));
        }

        _file.Flush();
    }

    public void Add(IterationRecord row)
    {
        _file.WriteLine(Line(row));
        _file.Flush();
    }

    public void Dispose() => _file.Dispose();

    private static string Line(IterationRecord row) =>
        string.Join(
            ',',
            Csv.Text(row.Start),
            row.Iteration,
            Csv.Number(row.Nmse),
            Csv.Number(row.Cost),
            row.Messages,
            row.Bytes,
            row.Round,
            Csv.Optional(row.Seconds),
            Csv.Optional(row.Joules),
            Csv.Optional(row.WeightError),
            Csv.Optional(row.Disagreement)
        );
}
