using System.Numerics;
using PureHDF;

namespace NetworkFilterActors.Formats.Files;

/// <summary>What the readers of HDF5 share. The library is loaded only when a file of this kind is met.</summary>
internal static class Hdf5File
{
    private const int MostObjects = 10_000;

    /// <summary>
    /// Deflate cannot shrink data by more than about this factor. A file may claim more, for values never written.
    /// </summary>
    private const int MostCompression = 1100;

    private static readonly Library PureHdf = new(
        "the HDF5 file",
        "Write it again, little-endian and uncompressed or with gzip, or export it as CSV or .npy."
    );

    /// <summary>Opens the file, and gives a reader its groups and datasets by path.</summary>
    public static T Read<T>(InputFile file, Func<Dictionary<string, IH5Object>, T> reader) =>
        PureHdf.Call(() =>
        {
            using Stream stream = file.OpenSeekable();
            using var root = H5File.Open(stream, leaveOpen: true);
            var objects = new Dictionary<string, IH5Object>();
            Collect(root, prefix: "", objects);
            return reader(objects);
        });

    public static long[] Shape(IH5Dataset dataset) =>
        Array.ConvertAll(dataset.Space.Dimensions, length => (long)length);

    public static bool HoldsNumbers(IH5Dataset dataset) =>
        dataset.Type.Class is H5DataTypeClass.FloatingPoint or H5DataTypeClass.FixedPoint or H5DataTypeClass.Enumerated;

    public static string? TextAttribute(IH5Object item, string name) =>
        item.AttributeExists(name) ? item.Attribute(name).Read<string>() : null;

    public static void RequirePlausibleSize(InputFile file, IH5Dataset dataset)
    {
        double count = Shape(dataset).Aggregate(1.0, (product, length) => product * length);
        if (count * Math.Max(1, dataset.Type.Size) > (double)file.Length * MostCompression)
        {
            throw new InputException($"'{dataset.Name}' claims {count:N0} values, more than the file holds.");
        }

        Limits.RequireAtMost((long)count, Array.MaxLength, "values in one dataset");
        Limits.RequireMemory(24 * count, $"The dataset '{dataset.Name}'");
    }

    /// <summary>A dataset's values in the order stored.</summary>
    public static double[] Numbers(InputFile file, IH5Dataset dataset)
    {
        RequirePlausibleSize(file, dataset);
        IH5DataType type = dataset.Type;
        if (type.Class == H5DataTypeClass.FloatingPoint)
        {
            return type.Size switch
            {
                2 => Convert<Half>(dataset),
                4 => Convert<float>(dataset),
                _ => dataset.Read<double[]>(),
            };
        }

        bool isSigned = type.Class == H5DataTypeClass.FixedPoint && type.FixedPoint.IsSigned;
        return type.Size switch
        {
            1 => isSigned ? Convert<sbyte>(dataset) : Convert<byte>(dataset),
            2 => isSigned ? Convert<short>(dataset) : Convert<ushort>(dataset),
            4 => isSigned ? Convert<int>(dataset) : Convert<uint>(dataset),
            _ => isSigned ? Convert<long>(dataset) : Convert<ulong>(dataset),
        };
    }

    private static double[] Convert<T>(IH5Dataset dataset)
        where T : unmanaged, INumberBase<T> => Array.ConvertAll(dataset.Read<T[]>(), double.CreateTruncating);

    /// <summary>
    /// Links can form a cycle, so the depth and the count are bounded. MATLAB keeps its cells' contents under "#refs#".
    /// </summary>
    private static void Collect(IH5Group group, string prefix, Dictionary<string, IH5Object> objects)
    {
        Limits.RequireAtMost(prefix.Count('/'), Limits.Nesting, "levels of nesting");
        foreach (IH5Object child in group.Children().Where(child => !child.Name.StartsWith('#')))
        {
            objects[prefix + child.Name] = child;
            Limits.RequireAtMost(objects.Count, MostObjects, "groups and datasets");
            if (child is IH5Group inner)
            {
                Collect(inner, $"{prefix}{child.Name}/", objects);
            }
        }
    }
}
