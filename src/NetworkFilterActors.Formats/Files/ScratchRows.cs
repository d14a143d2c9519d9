using Microsoft.Win32.SafeHandles;

namespace NetworkFilterActors.Formats.Files;

/// <summary>
/// Rows of numbers in a temporary file, for tables that are not to be held in memory. The file has no name once it is
/// open, so nothing is left behind however the process ends.
/// </summary>
internal sealed class ScratchRows : IReadOnlyList<double[]>
{
    /// <summary>About how much of a table is in memory at once while it is turned.</summary>
    public const int BandNumbers = 1 << 19;

    private const int PageNumbers = 64;
    private const int CachedPages = 4099;

    private readonly FileStream _file = Create();

    /// <summary>Where each row begins, in numbers, and then where the last ends.</summary>
    private readonly List<long> _starts = [0];
    private readonly double[] _pages = new double[CachedPages * PageNumbers];

    /// <summary>For each cached page, its number plus 1.</summary>
    private readonly long[] _cached = new long[CachedPages];
    private SafeFileHandle? _flushed;

    public int Count => _starts.Count - 1;

    /// <summary>Asking for the handle flushes what has been added.</summary>
    private SafeFileHandle Handle => _flushed ??= _file.SafeFileHandle;

    public double[] this[int row]
    {
        get
        {
            double[] values = GC.AllocateUninitializedArray<double>(LengthOf(row));
            Read(values, _starts[row]);
            return values;
        }
    }

    public int LengthOf(int row) => (int)(_starts[row + 1] - _starts[row]);

    /// <summary>All rows are added before any is read.</summary>
    public void Add(ReadOnlySpan<double> row)
    {
        try
        {
            _file.Write(MemoryMarshal.AsBytes(row));
        }
        catch (IOException failure)
        {
            throw NoRoom(failure);
        }

        _starts.Add(_starts[^1] + row.Length);
    }

    /// <summary>One number, through a small cache. One thread at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Cell(int row, int column)
    {
        (long page, long within) = Math.DivRem(_starts[row] + column, PageNumbers);
        int slot = (int)(page % CachedPages);
        if (_cached[slot] != page + 1)
        {
            Read(
                _pages.AsSpan(slot * PageNumbers, (int)Math.Min(PageNumbers, _starts[^1] - page * PageNumbers)),
                page * PageNumbers
            );
            _cached[slot] = page + 1;
        }

        return _pages[slot * PageNumbers + within];
    }

    /// <summary>The columns as rows. All rows must have one length.</summary>
    public ScratchRows Transposed()
    {
        var turned = new ScratchRows();
        int width = LengthOf(0);
        int band = Math.Max(1, BandNumbers / Count);
        for (int first = 0; first < width; first += band)
        {
            double[][] columns = [.. Enumerable.Range(0, Math.Min(band, width - first)).Select(_ => new double[Count])];
            for (int row = 0; row < Count; row++)
            {
                for (int i = 0; i < columns.Length; i++)
                {
                    columns[i][row] = Cell(row, first + i);
                }
            }

            Array.ForEach(columns, column => turned.Add(column));
        }

        return turned;
    }

    public IEnumerator<double[]> GetEnumerator() => Enumerable.Range(0, Count).Select(row => this[row]).GetEnumerator();

    System.Collections.IEnumerator System.Collections.IEnumerable.GetEnumerator() => GetEnumerator();

    private static InputException NoRoom(Exception failure) =>
        new(
            $"the signals are kept in {Path.GetTempPath()} while the workers run, and that failed: "
                + $"{failure.Message.TrimEnd('.')}. Free some space there, or set TMPDIR to another folder.",
            failure
        );

    private static FileStream Create()
    {
        try
        {
            string path = Path.GetTempFileName();
            var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 1 << 16);
            File.Delete(path);
            return file;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw NoRoom(failure);
        }
    }

    private void Read(Span<double> values, long start)
    {
        Span<byte> bytes = MemoryMarshal.AsBytes(values);
        for (int done = 0; done < bytes.Length; )
        {
            int read = RandomAccess.Read(Handle, bytes[done..], start * sizeof(double) + done);
            done +=
                read > 0 ? read : throw new EndOfStreamException("The temporary file of the signals was cut short.");
        }
    }
}
