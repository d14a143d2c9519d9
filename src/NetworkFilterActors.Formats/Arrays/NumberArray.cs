using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Arrays;

/// <summary>A matrix from a file that has no names. Its entries are read only when they are visited.</summary>
/// <param name="Name">The variable's name, in a file that has several.</param>
/// <param name="Rows">Its rows.</param>
/// <param name="Columns">Its columns.</param>
/// <param name="Visit">Calls back with row, column and value; a sparse matrix skips its zeros.</param>
internal sealed record NumberArray(string Name, int Rows, int Columns, Action<Action<int, int, double>> Visit)
{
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

    /// <summary>
    /// The variable after the colon; else the only one that suits, or the one with a usual name for its role.
    /// </summary>
    public static NumberArray Pick(
        InputFile file,
        IReadOnlyList<NumberArray> arrays,
        Predicate<NumberArray> suits,
        string[] usualNames
    )
    {
        string Listing() =>
            string.Join(", ", arrays.Take(20).Select(array => $"{array.Name} ({array.Rows} by {array.Columns})"));
        if (arrays.Count == 0)
        {
            throw new InputException("the file holds no two-dimensional array of real numbers.");
        }

        if (file.Variable is { } wanted)
        {
            return arrays.FirstOrDefault(array => array.Name == wanted)
                ?? throw new InputException($"there is no matrix '{wanted}'. The file holds: {Listing()}.");
        }

        NumberArray[] suitable = arrays.Count == 1 ? [arrays[0]] : [.. arrays.Where(array => suits(array))];
        NumberArray[] named =
            suitable.Length == 1
                ? suitable
                : [.. suitable.Where(array => usualNames.Contains(array.Name, StringComparer.OrdinalIgnoreCase))];
        if (named.Length != 1)
        {
            throw new InputException(
                $"the file holds {Listing()}. Pick one, as in {Path.GetFileName(file.Path)}:{arrays[0].Name}."
            );
        }

        if (arrays.Count > 1)
        {
            file.Notes.Add($"Read the variable '{named[0].Name}'.");
        }

        return named[0];
    }

    public static (IReadOnlyList<NumberArray> Arrays, string Format) ReadAll(InputFile file, FileKind kind) =>
        kind switch
        {
            FileKind.Npy => ([NpyReader.Read("array", file.Open, file.Length)], "NumPy .npy"),
            FileKind.Npz => (NpzReader.Read(file), "NumPy .npz"),
            FileKind.Mat => (MatReader.Read(file), "MATLAB level 5"),
            _ => ([MatrixMarketReader.Read(file)], "Matrix Market"),
        };

    public NumberTable ToTable(Findings findings)
    {
        if (Rows == 0 || Columns == 0)
        {
            throw new InputException($"the array is {Rows} by {Columns}, so it has no values.");
        }

        Limits.RequireMemory(Rows * (16.0 * Columns + 80), $"An array of {Rows:N0} by {Columns:N0}");
        var table = new NumberTable(findings);
        for (int row = 0; row < Rows; row++)
        {
            table.Add(new double[Columns], label: null);
        }

        Visit(
            (row, column, value) =>
                table.Rows[row][column] = double.IsInfinity(value)
                    ? throw new InputException(
                        $"row {row + 1}, column {column + 1}: the value is infinite. "
                            + "Replace it by a number, or by NaN if it is unknown."
                    )
                    : value
        );
        return table;
    }
}
