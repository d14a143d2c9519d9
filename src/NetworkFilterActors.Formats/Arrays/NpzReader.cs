using System.IO.Compression;
using System.Text;
using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Arrays;

/// <summary>NumPy's .npz: several named arrays, or one sparse matrix as SciPy saves it.</summary>
internal static class NpzReader
{
    public static IReadOnlyList<NumberArray> Read(InputFile file)
    {
        using ZipArchive archive = file.OpenZip();
        if (archive.GetEntry("format.npy") is not null && archive.GetEntry("shape.npy") is not null)
        {
            return [Sparse(archive)];
        }

        var arrays = new List<NumberArray>();
        foreach (
            ZipArchiveEntry entry in archive.Entries.Where(entry =>
                entry.Name.EndsWith(".npy", StringComparison.Ordinal)
            )
        )
        {
            string name = entry.FullName[..^4];
            try
            {
                // The shape is read now, and the values from a fresh archive if this array is picked.
                arrays.Add(
                    NpyReader.Read(name, entry.Open, entry.CompressedLength) with
                    {
                        Visit = visit =>
                        {
                            using ZipArchive again = file.OpenZip();
                            NpyReader
                                .Read(name, again.GetEntry(entry.FullName)!.Open, entry.CompressedLength)
                                .Visit(visit);
                        },
                    }
                );
            }
            catch (InputException) when (archive.Entries.Count > 1 && name != file.Variable)
            {
                file.Notes.Add($"Skipped '{name}', which is not a matrix of numbers.");
            }
        }

        return arrays;
    }

    private static NumberArray Sparse(ZipArchive archive)
    {
        List<double> List(string name)
        {
            using Stream stream = archive.GetEntry($"{name}.npy")?.Open()
                ?? throw new InputException(
                    $"the sparse matrix lacks '{name}'. Save it with scipy.sparse.save_npz(path, matrix.tocsr())."
                );
            NpyReader.Header header = NpyReader.ReadHeader(stream);
            return header is { Numbers.IsKnown: true, Shape: [var count] }
                ? header.Numbers.ReadList(stream, count)
                : throw new InputException($"'{name}' is not a list of real numbers.");
        }

        (int rows, int columns) = List("shape") is [var r, var c]
            ? NumberArray.Shape((long)r, (long)c)
            : throw new InputException("the sparse matrix is not two-dimensional.");
        using Stream format = archive.GetEntry("format.npy")!.Open();
        NpyReader.ReadHeader(format);
        bool byColumns = Encoding.ASCII.GetString(new BinaryReader(format).ReadBytes(12)).Replace("\0", "") == "csc";
        List<double> starts = List("indptr");
        List<double> indices = List("indices");
        List<double> values = List("data");
        return new NumberArray("matrix", rows, columns, visit =>
            CompressedSparse.Visit(
                starts,
                indices,
                values,
                byColumns ? (columns, rows) : (rows, columns),
                byColumns ? (column, row, value) => visit(row, column, value) : visit
            )
        );
    }
}
