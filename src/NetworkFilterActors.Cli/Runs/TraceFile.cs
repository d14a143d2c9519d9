using System.Globalization;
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

    /// <summary>The rows so far, of a run that has no other record of them.</summary>
    public static IterationRecord[] Read(string folder)
    {
        static double? Number(string cell) => cell == "" ? null : double.Parse(cell, CultureInfo.InvariantCulture);
        static IterationRecord Row(string line)
        {
            // Only the start's name can have a comma in it.
            string[] cells = line.Split(',');
            double?[] numbers = Array.ConvertAll(cells[^10..], Number);
            return new IterationRecord(
                string.Join(',', cells[..^10]).Trim('"'),
                (int)numbers[0]!,
                numbers[1] ?? double.NaN,
                numbers[2] ?? double.NaN,
                (long)numbers[3]!,
                (long)numbers[4]!
            )
            {
                Round = (long)numbers[5]!,
                Seconds = numbers[6],
                Joules = numbers[7],
                WeightError = numbers[8],
                Disagreement = numbers[9],
            };
        }

        string path = Path.Combine(folder, OutputFolder.Trace);
        return File.Exists(path) ? [.. File.ReadLines(path).Skip(1).Select(Row)] : [];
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
