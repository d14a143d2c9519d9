using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Reports;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>
/// trace.csv. Each row is flushed as it is written, so that a run can be followed, and leaves its trace however it
/// ends. A new metric adds a column, and the file is then written anew.
/// </summary>
internal sealed class TraceFile : IDisposable
{
    private const string Header =
        "start,iteration,nmse,cost,messages,bytes,round,seconds,joules,weight_error,disagreement";

    /// <summary>The columns of numbers before the metrics.</summary>
    private const int OwnNumbers = 10;

    private readonly StreamWriter _file;
    private readonly List<IterationRecord> _rows;
    private string[] _metrics = [];

    public TraceFile(string folder, IEnumerable<IterationRecord> earlier)
    {
        _file = new StreamWriter(Path.Combine(folder, OutputFolder.Trace), append: false, OutputFile.Utf8)
        {
            NewLine = "\n",
        };
        _rows = [.. earlier];
        WriteAll();
    }

    /// <summary>The rows so far, of a run that has no other record of them.</summary>
    public static IterationRecord[] Read(string folder)
    {
        string path = Path.Combine(folder, OutputFolder.Trace);
        if (!File.Exists(path) || File.ReadAllLines(path) is not [var header, .. var lines])
        {
            return [];
        }

        string[] metrics = [.. header.Split(',').Skip(1 + OwnNumbers).Select(heading => heading.Split('.')[^1])];
        return Array.ConvertAll(lines, line => Row(line, metrics));
    }

    /// <summary>Empty in a row that has no filter to score.</summary>
    public static string Score(double value) => Csv.Optional(double.IsNaN(value) ? null : value);

    public void Add(IterationRecord row)
    {
        _rows.Add(row);
        if (row.Metrics?.Keys.Except(_metrics).Any() == true)
        {
            WriteAll();
            return;
        }

        _file.WriteLine(Line(row));
        _file.Flush();
    }

    public void Dispose() => _file.Dispose();

    private static IterationRecord Row(string line, string[] metrics)
    {
        static double? Number(string cell) => cell == "" ? null : double.Parse(cell, CultureInfo.InvariantCulture);

        // Only the start's name can have a comma in it.
        string[] cells = line.Split(',');
        Index first = ^(OwnNumbers + metrics.Length);
        double?[] numbers = Array.ConvertAll(cells[first..], Number);
        return new IterationRecord(
            string.Join(',', cells[..first]).Trim('"'),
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
            Metrics = metrics
                .Zip(numbers[OwnNumbers..])
                .Where(metric => metric.Second is not null)
                .ToDictionary(metric => metric.First, metric => metric.Second!.Value),
        };
    }

    private void WriteAll()
    {
        _metrics = MetricColumns.In(_rows);
        if (_metrics.Length > 0)
        {
            _file.BaseStream.SetLength(0);
        }

        _file.WriteLine(string.Join(',', [Header, .. _metrics.Select(MetricColumns.Heading)]));
        _rows.ForEach(row => _file.WriteLine(Line(row)));
        _file.Flush();
    }

    private string Line(IterationRecord row) =>
        string.Join(
            ',',
            [
                Csv.Text(row.Start),
                $"{row.Iteration}",
                Score(row.Nmse),
                Score(row.Cost),
                $"{row.Messages}",
                $"{row.Bytes}",
                $"{row.Round}",
                Csv.Optional(row.Seconds),
                Csv.Optional(row.Joules),
                Csv.Optional(row.WeightError),
                Csv.Optional(row.Disagreement),
                .. _metrics.Select(name => Csv.Optional(row.MetricOf(name))),
            ]
        );
}
