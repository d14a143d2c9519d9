using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Arrays;

/// <summary>Is given one entry of a matrix.</summary>
internal delegate void EntryVisitor(int row, int column, double value);

/// <summary>A matrix from a file that has no names. Its entries are read only when they are visited.</summary>
/// <param name="Name">The variable's name, in a file that has several.</param>
/// <param name="Rows">Its rows.</param>
/// <param name="Columns">Its columns.</param>
/// <param name="Visit">Calls back with each entry; a sparse matrix skips its zeros.</param>
internal sealed record NumberArray(string Name, int Rows, int Columns, Action<EntryVisitor> Visit)
{
    /// <summary>The length of a third axis. Such an array is a matrix only once a feature is picked.</summary>
    public int Features { get; private init; } = 1;

    private Func<int, Action<EntryVisitor>>? VisitFeature { get; init; }

    /// <summary>Whether every entry is visited column by column, or row by row; null for a sparse matrix.</summary>
    private bool? IsColumnMajor { get; init; }

    public string Size => Features > 1 ? $"{Rows} by {Columns}, with {Features} features" : $"{Rows} by {Columns}";

    /// <summary>Checks a claimed shape against the limits before anything of that size is allocated.</summary>
    public static (int Rows, int Columns) Shape(long rows, long columns)
    {
        if (rows < 0 || columns < 0)
        {
            throw new InputException($"the header claims a shape of {rows} by {columns}. The file is damaged.");
        }

        Limits.RequireAtMost(Math.Max(rows, columns), Math.Max(Limits.Nodes, Limits.Samples), "rows or columns");
        return ((int)rows, (int)columns);
    }

    /// <summary>Whether a shape is that of a matrix, or of several features of one.</summary>
    public static bool IsUsable(long[] shape) => WithoutUnitAxes(shape).Length is 2 or 3;

    public static double CountOf(long[] shape) => shape.Aggregate(1.0, (count, length) => count * length);

    /// <summary>An array whose values are stored one after another, and visited with their positions.</summary>
    public static NumberArray Dense(
        string name,
        long[] fullShape,
        bool isColumnMajor,
        Action<Action<long, double>> visitStored
    )
    {
        if (!IsUsable(fullShape))
        {
            throw new InputException(
                $"the array has {Plural.Of(fullShape.Length, "dimension")} ({string.Join(" by ", fullShape)}), "
                    + "and a graph or signals need two. Slice or reshape it."
            );
        }

        List<Axis> axes = Axes(WithoutUnitAxes(fullShape), isColumnMajor);
        var feature = new Axis(Length: 1, Stride: 1);
        if (axes.Count == 3)
        {
            // Features come last by custom, and are never the longest axis.
            bool lastIsLongest = axes[2].Length > Math.Max(axes[0].Length, axes[1].Length);
            feature = lastIsLongest ? axes.MinBy(axis => axis.Length) : axes[2];
            axes.Remove(feature);
        }

        (Axis rows, Axis columns) = (axes[0], axes[1]);
        Action<EntryVisitor> Slice(int picked) =>
            feature.Length == 1 ? VisitMatrix : visit => VisitFeature(picked, visit);

        void VisitMatrix(EntryVisitor visit) =>
            visitStored(
                (at, value) =>
                {
                    (long slow, long fast) = Math.DivRem(at, isColumnMajor ? rows.Length : columns.Length);
                    visit((int)(isColumnMajor ? fast : slow), (int)(isColumnMajor ? slow : fast), value);
                }
            );

        void VisitFeature(int picked, EntryVisitor visit) =>
            visitStored(
                (at, value) =>
                {
                    if (feature.IndexAt(at) == picked)
                    {
                        visit(rows.IndexAt(at), columns.IndexAt(at), value);
                    }
                }
            );
        return new NumberArray(name, rows.Length, columns.Length, Slice(0))
        {
            Features = feature.Length,
            IsColumnMajor = isColumnMajor,
            VisitFeature = Slice,
        };
    }

    /// <summary>The matrix of one feature, counted from 0. An array without features is that already.</summary>
    public NumberArray Feature(int? picked)
    {
        if (Features == 1)
        {
            return this;
        }

        if (picked is not >= 0 || picked >= Features)
        {
            throw new InputException(
                $"the array has 3 dimensions: {Size}. Pick one with --feature, from 0 to {Features - 1}."
            );
        }

        return new NumberArray(Name, Rows, Columns, VisitFeature!(picked.Value)) { IsColumnMajor = IsColumnMajor };
    }

    public double[][] ToRows()
    {
        if (Rows == 0 || Columns == 0 || Features == 0)
        {
            throw new InputException($"the array is {Size}, so it has no values.");
        }

        Limits.RequireMemory(Rows * (16.0 * Columns + 80), $"An array of {Rows:N0} by {Columns:N0}");
        double[][] rows = [.. Enumerable.Range(0, Rows).Select(_ => new double[Columns])];
        Visit((row, column, value) => rows[row][column] = value);
        return rows;
    }

    /// <summary>
    /// The rows in a temporary file, if the matrix is dense and has more than so many entries. Otherwise null.
    /// </summary>
    public ScratchRows? ToDiskIfOver(long mostHeld)
    {
        if (IsColumnMajor is not { } byColumns || (long)Rows * Columns <= mostHeld)
        {
            return null;
        }

        var stored = new ScratchRows();
        double[] line = new double[byColumns ? Rows : Columns];
        Visit(
            (row, column, value) =>
            {
                int at = byColumns ? row : column;
                line[at] = value;
                if (at == line.Length - 1)
                {
                    stored.Add(line);
                }
            }
        );
        return byColumns ? stored.Transposed() : stored;
    }

    private static long[] WithoutUnitAxes(long[] shape)
    {
        List<long> kept = [.. shape];
        while (kept.Count > 2 && kept.Contains(1))
        {
            kept.RemoveAt(kept.LastIndexOf(1));
        }

        return [.. kept];
    }

    private static List<Axis> Axes(long[] shape, bool isColumnMajor)
    {
        var axes = new List<Axis>();
        for (int axis = 0; axis < shape.Length; axis++)
        {
            long[] faster = isColumnMajor ? shape[..axis] : shape[(axis + 1)..];
            axes.Add(new Axis(Shape(shape[axis], 0).Rows, (long)CountOf(faster)));
        }

        return axes;
    }

    private readonly record struct Axis(int Length, long Stride)
    {
        public int IndexAt(long position) => (int)(position / Stride % Length);
    }
}
