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
        item.AttributeExists(name)
        && item.Attribute(name) is { Type.Class: H5DataTypeClass.String or H5DataTypeClass.VariableLength } text
            ? text.Read<string[]>().FirstOrDefault()
            : null;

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

    /// <summary>
    /// A dataset's values as its attributes declare them: unsigned, missing where they have a mark, then scaled and
    /// offset.
    /// </summary>
    public static double[] Unpacked(InputFile file, IH5Dataset dataset)
    {
        double[] marks =
        [
            .. NumberAttribute(dataset, "_FillValue").DefaultIfEmpty(Unwritten(dataset)),
            .. NumberAttribute(dataset, "missing_value"),
        ];
        double[] range = NumberAttribute(dataset, "valid_range");
        double least = NumberAttribute(dataset, "valid_min").Concat(range).FirstOrDefault(double.NegativeInfinity);
        double most = range.Concat(NumberAttribute(dataset, "valid_max")).LastOrDefault(double.PositiveInfinity);
        (double scale, double offset) = (
            NumberAttribute(dataset, "scale_factor").FirstOrDefault(1),
            NumberAttribute(dataset, "add_offset").FirstOrDefault()
        );
        double wrap = TextAttribute(dataset, "_Unsigned") == "true" ? Math.Pow(256, dataset.Type.Size) : 0;
        double[] values = Numbers(file, dataset);
        foreach (ref double value in values.AsSpan())
        {
            bool isMissing = marks.AsSpan().Contains(value) || (wrap == 0 && (value < least || value > most));
            value = isMissing ? double.NaN : (value < 0 ? value + wrap : value) * scale + offset;
        }

        return values;
    }

    /// <summary>A dataset's values in the order stored.</summary>
    public static double[] Numbers(InputFile file, IH5Dataset dataset)
    {
        RequirePlausibleSize(file, dataset);
        return Numbers(dataset.Type, dataset, null);
    }

    /// <summary>
    /// NetCDF's mark for a value that was never written. Bytes have none, and nor have plain HDF5's integers.
    /// </summary>
    private static double Unwritten(IH5Dataset dataset)
    {
        double values = Math.Pow(256, dataset.Type.Size);
        return dataset.Type.Class == H5DataTypeClass.FloatingPoint ? 9.969209968386869e36
            : dataset.Type is not { Class: H5DataTypeClass.FixedPoint, Size: > 1 }
            || !dataset.AttributeExists("DIMENSION_LIST")
                ? double.NaN
            : dataset.Type.FixedPoint.IsSigned ? 1 - values / 2
            : values - 1;
    }

    private static double[] NumberAttribute(IH5Object item, string name) =>
        item.AttributeExists(name)
        && item.Attribute(name) is { Type.Class: H5DataTypeClass.FloatingPoint or H5DataTypeClass.FixedPoint } attribute
            ? Numbers(attribute.Type, null, attribute)
            : [];

    /// <summary>The library gives datasets and attributes no common way to be read.</summary>
    private static double[] Numbers(IH5DataType type, IH5Dataset? dataset, IH5Attribute? attribute)
    {
        T[] Stored<T>() => dataset is null ? attribute!.Read<T[]>() : dataset.Read<T[]>();
        double[] As<T>()
            where T : INumberBase<T> => Array.ConvertAll(Stored<T>(), double.CreateTruncating);
        bool isSigned = type.Class == H5DataTypeClass.FixedPoint && type.FixedPoint.IsSigned;
        return (type.Class == H5DataTypeClass.FloatingPoint, type.Size) switch
        {
            (true, 2) => As<Half>(),
            (true, 4) => As<float>(),
            (true, _) => Stored<double>(),
            (_, 1) => isSigned ? As<sbyte>() : As<byte>(),
            (_, 2) => isSigned ? As<short>() : As<ushort>(),
            (_, 4) => isSigned ? As<int>() : As<uint>(),
            _ => isSigned ? As<long>() : As<ulong>(),
        };
    }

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
