using System.Text;

namespace NetworkFilterActors.Programs;

/// <summary>Takes a program's standard error. It keeps the beginning, up to a cap, and the last lines.</summary>
internal sealed class ProgramLog(TextWriter? file, long mostLetters = 10_000_000)
{
    private const int LinesKept = 100;
    private const int LinesShown = 6;
    private const int LongestLine = 10_000;

    private readonly Queue<string> _last = new();
    private readonly StringBuilder _line = new();
    private TextWriter? _file = file;
    private long _letters;
    private long _linesLeftOut;

    /// <summary>The last few lines, or nothing.</summary>
    public string Ending
    {
        get
        {
            lock (_last)
            {
                return string.Join('\n', _last.TakeLast(LinesShown));
            }
        }
    }

    /// <summary>Until the text ends. A line that never ends is cut into pieces.</summary>
    public void Read(TextReader errors)
    {
        char[] buffer = new char[4096];
        while (errors.Read(buffer) is > 0 and var count)
        {
            foreach (char letter in buffer.AsSpan(0, count))
            {
                if (letter == '\n' || _line.Append(letter).Length >= LongestLine)
                {
                    EndLine();
                }
            }

            lock (_last)
            {
                Write(log => log.Flush());
            }
        }

        if (_line.Length > 0)
        {
            EndLine();
        }
    }

    public void Add(string line)
    {
        lock (_last)
        {
            _last.Enqueue(line);
            if (_last.Count > LinesKept)
            {
                _last.Dequeue();
            }

            _letters += line.Length + 1;
            _linesLeftOut += _letters > mostLetters ? 1 : 0;
            if (_linesLeftOut == 0)
            {
                Write(log => log.WriteLine(line));
            }
        }
    }

    /// <summary>Nothing is written after this.</summary>
    public void Close()
    {
        lock (_last)
        {
            if (_linesLeftOut > _last.Count)
            {
                Write(log => log.WriteLine($"[The log is full: {_linesLeftOut - _last.Count:N0} lines are left out.]"));
            }

            _last
                .TakeLast((int)Math.Min(_linesLeftOut, LinesKept))
                .ToList()
                .ForEach(line => Write(log => log.WriteLine(line)));
            Write(log => log.Flush());
            _file = null;
        }
    }

    private void EndLine()
    {
        Add(_line.ToString().TrimEnd('\r'));
        _line.Clear();
    }

    /// <summary>A log that cannot be written must not stop the program, whose pipe would fill.</summary>
    private void Write(Action<TextWriter> write)
    {
        try
        {
            write(_file ?? TextWriter.Null);
        }
        catch (IOException)
        {
            _file = null;
        }
    }
}
