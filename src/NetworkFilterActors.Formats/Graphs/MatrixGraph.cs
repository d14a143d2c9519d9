using NetworkFilterActors.Formats.Arrays;
using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Graphs;

/// <summary>The graph of a square matrix. No edge is written as 0, or in a matrix of distances as infinity.</summary>
internal static class MatrixGraph
{
    /// <summary>
    /// In a matrix of distances, few nodes share a place. More zeros than this per node mean "no edge".
    /// </summary>
    private const int MostZerosPerNode = 2;

    /// <param name="matrix">The entries.</param>
    /// <param name="names">The nodes, if the file names them.</param>
    /// <param name="findings">Where to say what was assumed.</param>
    /// <param name="isThinned">The user wants only near pairs, so a nearly full matrix holds distances.</param>
    public static GraphData Read(NumberArray matrix, IReadOnlyList<string>? names, Findings findings, bool isThinned)
    {
        int size = matrix.Rows;
        if (size != matrix.Columns || matrix.Features != 1)
        {
            throw new InputException(
                $"the matrix is {matrix.Size}, and a graph's matrix is square. "
                    + "If the rows are edges, write them as CSV and add --graph-layout edges."
            );
        }

        var builder = new GraphBuilder(findings) { IsDirected = true };
        var zeros = new List<(int Row, int Column)>();
        long infinite = 0;
        long nonzero = 0;
        int positiveDiagonal = 0;
        matrix.Visit(Add);

        bool areSimilarities = positiveDiagonal == size;
        bool isNearlyFull = nonzero > 0.75 * size * (size - 1.0);
        if (infinite > 0)
        {
            findings.Notes.Add($"{Plural.Of(infinite, "infinite entry is", "infinite entries are")} no edge.");
        }

        bool holdsDistances = !areSimilarities && (infinite > 0 || (isThinned && isNearlyFull));
        if (holdsDistances && zeros.Count <= (long)MostZerosPerNode * size)
        {
            builder.WeightName = "distance";
            zeros.ForEach(zero => builder.Edge(zero.Row, zero.Column, 0));
        }

        foreach (string name in names ?? Enumerable.Range(0, size).Select(node => $"{node}"))
        {
            builder.Declare(name);
        }

        return builder.Build(names is null ? Naming.None : Naming.Listed) with
        {
            AreSimilarities = areSimilarities,
        };

        void Add(int row, int column, double value)
        {
            if (value == 0)
            {
                if (row != column && zeros.Count <= (long)MostZerosPerNode * size)
                {
                    zeros.Add((row, column));
                }
            }
            else if (row == column)
            {
                positiveDiagonal += value > 0 && double.IsFinite(value) ? 1 : 0;
                builder.Edge(row, column, value);
            }
            else if (double.IsNaN(value))
            {
                throw new InputException(
                    $"row {row + 1}, column {column + 1} of the matrix is missing. Write 0 where there is no edge."
                );
            }
            else if (double.IsInfinity(value))
            {
                infinite++;
            }
            else
            {
                nonzero++;
                builder.Edge(row, column, value);
            }
        }
    }
}
