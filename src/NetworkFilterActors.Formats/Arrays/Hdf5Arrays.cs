using NetworkFilterActors.Formats.Files;
using PureHDF;

namespace NetworkFilterActors.Formats.Arrays;

/// <summary>The plain datasets of an HDF5 file, and the matrices of MATLAB's v7.3 format, which is HDF5 too.</summary>
internal static class Hdf5Arrays
{
    private const string MatlabClass = "MATLAB_class";
    private const string MatlabObject = "MATLAB_object_decode";
    private const string MatlabSparseRows = "MATLAB_sparse";

    public static ArrayFile Read(InputFile file) => Hdf5File.Read(file, objects =>
        {
            NumberArray[] arrays =
            [
                .. objects.Select(item => Describe(file, item.Key, item.Value)).OfType<NumberArray>(),
            ];
            bool isMatlab = objects.Values.Any(item => item.AttributeExists(MatlabClass));
            string[] opaque =
            [
                .. objects
                    .Where(item => item.Value.AttributeExists(MatlabObject))
                    .Select(item => $"'{item.Key}' ({Hdf5File.TextAttribute(item.Value, MatlabClass)})"),
            ];
            return new ArrayFile(file, arrays, isMatlab ? "MATLAB v7.3" : "HDF5") { Objects = opaque };
        });

    private static NumberArray? Describe(InputFile file, string path, IH5Object item) =>
        item switch
        {
            _ when item.AttributeExists(MatlabObject) => null,
            IH5Group group when group.AttributeExists(MatlabSparseRows) => Sparse(file, path, group),
            IH5Dataset dataset when Hdf5File.HoldsNumbers(dataset) => Dense(file, path, dataset),
            _ => null,
        };

    private static NumberArray? Dense(InputFile file, string path, IH5Dataset dataset)
    {
        // MATLAB stores its columns as HDF5's rows.
        string? matlabClass = Hdf5File.TextAttribute(dataset, MatlabClass);
        bool isMatlab = matlabClass is not null;
        long[] shape = isMatlab ? [.. Hdf5File.Shape(dataset).Reverse()] : Hdf5File.Shape(dataset);
        if (!NumberArray.IsUsable(shape) || matlabClass == "char")
        {
            return null;
        }

        Hdf5File.RequirePlausibleSize(file, dataset);
        return NumberArray.Dense(path, shape, isColumnMajor: isMatlab, visit =>
        {
            double[] values = Numbers(file, path);
            for (int at = 0; at < values.Length; at++)
            {
                visit(at, values[at]);
            }
        });
    }

    private static NumberArray Sparse(InputFile file, string path, IH5Group group)
    {
        long height = (long)group.Attribute(MatlabSparseRows).Read<ulong>();
        (int Rows, int Columns) shape = NumberArray.Shape(height, Hdf5File.Shape(group.Dataset("jc"))[0] - 1);
        bool hasEntries = group.LinkExists("data");
        double[] Part(string name) => hasEntries || name == "jc" ? Numbers(file, $"{path}/{name}") : [];
        return new NumberArray(path, shape.Rows, shape.Columns, visit =>
            SparseEntries.ByColumns(Part("jc"), Part("ir"), Part("data"), shape, visit)
        );
    }

    private static double[] Numbers(InputFile file, string path) =>
        Hdf5File.Read(file, objects => Hdf5File.Unpacked(file, (IH5Dataset)objects[path]));
}
