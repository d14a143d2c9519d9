using System.IO.Compression;
using System.Text;
using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Arrays;

/// <summary>NumPy's .npz: several named arrays, or one sparse matrix as SciPy saves it.</summary>
internal static class NpzReader
{
    private const string SaveAsCsr = "Save it with scipy.sparse.save_npz(path, matrix.tocsr()).";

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
            string name = entry.FullName[..^".npy".Length];
            try
            {
                arrays.Add(
                    NpyReader.Read(name, () => new EntryStream(file.OpenZip(), entry.FullName), entry.CompressedLength)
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
        if (ReadList(archive, "shape") is not [var height, var width])
        {
            throw new InputException("the sparse matrix is not two-dimensional.");
        }

        (int Rows, int Columns) shape = NumberArray.Shape((long)height, (long)width);
        string format = SparseFormat(archive);
        (string firstName, string secondName) = format switch
        {
            "csr" or "csc" => ("indptr", "indices"),
            "coo" => ("row", "col"),
            _ => throw new InputException($"the sparse matrix is stored as '{NodeNames.Shorten(format)}'. {SaveAsCsr}"),
        };
        List<double> first = ReadList(archive, firstName);
        List<double> second = ReadList(archive, secondName);
        List<double> values = ReadList(archive, "data");
        Action<EntryVisitor> walk = format switch
        {
            "csr" => visit => SparseEntries.ByRows(first, second, values, shape, visit),
            "csc" => visit => SparseEntries.ByColumns(first, second, values, shape, visit),
            _ => visit => SparseEntries.ByCoordinates(first, second, values, shape, visit),
        };
        return new NumberArray("matrix", shape.Rows, shape.Columns, walk);
    }

    /// <summary>Three letters, as bytes or as UTF-32.</summary>
    private static string SparseFormat(ZipArchive archive)
    {
        using Stream stream = archive.GetEntry("format.npy")!.Open();
        NpyReader.ReadHeader(stream);
        return Encoding.ASCII.GetString(new BinaryReader(stream).ReadBytes(12)).Replace("\0", "");
    }

    private static List<double> ReadList(ZipArchive archive, string name)
    {
        using Stream stream = archive.GetEntry($"{name}.npy")?.Open()
            ?? throw new InputException($"the sparse matrix lacks '{name}'. {SaveAsCsr}");
        if (NpyReader.ReadHeader(stream) is not { Numbers.IsKnown: true, Shape: [var count] } header)
        {
            throw new InputException($"'{name}' is not a list of real numbers.");
        }

        return header.Numbers.ReadList(stream, count);
    }

    /// <summary>One entry, with an archive of its own, since an array is read only once it has been picked.</summary>
    private sealed class EntryStream(ZipArchive archive, string name) : ForwardStream
    {
        private Stream? _entry;

        public override int Read(Span<byte> buffer) => (_entry ??= archive.GetEntry(name)!.Open()).Read(buffer);

        protected override void Dispose(bool disposing)
        {
            _entry?.Dispose();
            archive.Dispose();
            base.Dispose(disposing);
        }
    }
}
