using NetworkFilterActors.Formats.Files;
using PureHDF;

namespace NetworkFilterActors.Formats.Tables;

/// <summary>
/// A variable of a NetCDF-4 file as a table, with the names and the times that its coordinates give by the CF
/// conventions.
/// </summary>
internal static class NetCdf
{
    private const string DimensionIds = "_Netcdf4Coordinates";
    private const string DimensionId = "_Netcdf4Dimid";

    public static bool IsIn(InputFile file) =>
        Hdf5File.Read(file, objects => objects.Values.Any(item => item.AttributeExists("DIMENSION_LIST")));

    public static IEnumerable<Row> Rows(InputFile file)
    {
        (double[] values, Axis down, Axis across) = Hdf5File.Read(file, objects =>
            Load(
                file,
                objects
                    .Where(item => item.Value is IH5Dataset)
                    .ToDictionary(item => item.Key, item => (IH5Dataset)item.Value)
            )
        );
        yield return Row.FromCells(1, across.Labels.Prepend(down.IsTime ? "time" : ""));

        // Among several rows of headings, the one that matches the graph names the nodes.
        foreach (string[] labels in down.IsTime ? across.OtherLabels : [])
        {
            yield return Row.FromCells(1, labels);
        }

        for (int row = 0; row < down.Labels.Length; row++)
        {
            yield return Row.FromCells(
                row + 2,
                across
                    .Labels.Select((_, column) => CellText.Of(values[row * down.Stride + column * across.Stride]))
                    .Prepend(down.Labels[row])
            );
        }
    }

    private static (double[] Values, Axis Down, Axis Across) Load(InputFile file, Dictionary<string, IH5Dataset> all)
    {
        IH5Dataset variable = Pick(file, all);
        long[] shape = Hdf5File.Shape(variable);
        int[] kept = [.. Enumerable.Range(0, shape.Length).Where(axis => shape[axis] > 1)];
        Axis[] axes = Array.ConvertAll(kept, axis =>
            AxisOf(file, all, variable, axis) with
            {
                Stride = axis == kept[0] ? (int)shape[kept[1]] : 1,
            }
        );
        double[] values = Hdf5File.Unpacked(file, variable);
        return axes[1].IsTime && !axes[0].IsTime ? (values, axes[1], axes[0]) : (values, axes[0], axes[1]);
    }

    private static IH5Dataset Pick(InputFile file, Dictionary<string, IH5Dataset> all)
    {
        static int Rank(IH5Dataset dataset) => Hdf5File.Shape(dataset).Count(length => length > 1);
        HashSet<string?> bounds = [.. all.Values.Select(dataset => Hdf5File.TextAttribute(dataset, "bounds"))];
        string[] tables =
        [
            .. all.Keys.Where(name =>
                Hdf5File.HoldsNumbers(all[name]) && Rank(all[name]) >= 2 && !bounds.Contains(name)
            ),
        ];
        string? picked = file.Variable?.TrimStart('/') ?? (tables is [var only] ? only : null);
        if (picked is null || !tables.Contains(picked))
        {
            throw new InputException(
                tables is []
                    ? "this NetCDF file has no variable of two dimensions."
                    : $"this NetCDF file holds {NodeNames.List(tables)}. "
                        + $"Pick one, as in {Path.GetFileName(file.Path)}:{tables[0]}."
            );
        }

        return Rank(all[picked]) == 2
            ? all[picked]
            : throw new InputException(
                $"the NetCDF variable '{picked}' has {Rank(all[picked])} dimensions, and times by nodes have two. "
                    + "Select or stack the others, as with xarray's stack."
            );
    }

    /// <summary>Files that do not number their dimensions are matched by length, where that is plain.</summary>
    private static bool Spans(IH5Dataset coordinate, IH5Dataset variable, int axis)
    {
        static int[]? Ids(IH5Dataset dataset) =>
            dataset.AttributeExists(DimensionIds) ? dataset.Attribute(DimensionIds).Read<int[]>()
            : dataset.AttributeExists(DimensionId) && dataset.AttributeExists("CLASS")
                ? dataset.Attribute(DimensionId).Read<int[]>()
            : null;
        long[] shape = Hdf5File.Shape(variable);
        bool isAsLong =
            Hdf5File.Shape(coordinate) is [var length, ..] own
            && length == shape[axis]
            && (own.Length == 1 || coordinate.Type.Class == H5DataTypeClass.String);
        return isAsLong
            && (
                shape.Count(other => other == shape[axis]) == 1
                || (Ids(coordinate) is [var id, ..] && id == Ids(variable)?[axis])
            );
    }

    private static Axis AxisOf(InputFile file, Dictionary<string, IH5Dataset> all, IH5Dataset variable, int axis)
    {
        // A dimension without a coordinate is stored as a dataset that has no values.
        IH5Dataset[] along =
        [
            .. all.Values.Where(other =>
                Spans(other, variable, axis)
                && Hdf5File.TextAttribute(other, "NAME")?.Contains("not a netCDF variable") != true
            ),
        ];
        // The time may be an auxiliary coordinate, which the variable names.
        string[] auxiliary = Hdf5File.TextAttribute(variable, "coordinates")?.Split(' ') ?? [];
        bool isOtherAxisTime = all.Values.Any(other =>
            other.AttributeExists("CLASS")
            && IsTime(other)
            && !Spans(other, variable, axis)
            && Enumerable
                .Range(0, Hdf5File.Shape(variable).Length)
                .Any(some => Hdf5File.Shape(variable)[some] > 1 && Spans(other, variable, some))
        );
        if (
            along
                .Where(IsTime)
                .OrderBy(other => !other.AttributeExists("CLASS"))
                .FirstOrDefault(other =>
                    other.AttributeExists("CLASS") || (auxiliary.Contains(other.Name) && !isOtherAxisTime)
                ) is
            { } time
        )
        {
            return new Axis(Times(file, time), IsTime: true);
        }

        IH5Dataset[] names =
        [
            .. along
                .Where(other =>
                    other.AttributeExists("cf_role") || !Hdf5File.HoldsNumbers(other) || other.AttributeExists("CLASS")
                )
                .OrderByDescending(other =>
                    (
                        other.AttributeExists("cf_role"),
                        other.AttributeExists("CLASS") && !Hdf5File.HoldsNumbers(other),
                        !Hdf5File.HoldsNumbers(other)
                    )
                ),
        ];
        int count = (int)Hdf5File.Shape(variable)[axis];
        return new Axis(
            names is [] ? [.. Enumerable.Range(0, count).Select(index => $"{index}")] : Names(file, names[0], count),
            IsTime: names is [{ Name: "time" }, ..]
        )
        {
            OtherLabels =
            [
                .. names.Skip(1).Take(3).Select(other => (string[])[other.Name, .. Names(file, other, count)]),
            ],
        };
    }

    private static bool IsTime(IH5Dataset dataset) =>
        Hdf5File.TextAttribute(dataset, "units")?.Contains(" since ") == true;

    private static string[] Names(InputFile file, IH5Dataset names, int count)
    {
        if (Hdf5File.HoldsNumbers(names))
        {
            return Array.ConvertAll(Hdf5File.Numbers(file, names), value => CellText.Of(value));
        }

        Hdf5File.RequirePlausibleSize(file, names);
        string[] pieces = names.Read<string[]>();
        return [.. pieces.Chunk(pieces.Length / count).Select(letters => string.Concat(letters).TrimEnd('\0', ' '))];
    }

    private static string[] Times(InputFile file, IH5Dataset time)
    {
        string units = Hdf5File.TextAttribute(time, "units")!;
        string calendar = Hdf5File.TextAttribute(time, "calendar")?.ToLowerInvariant() ?? "standard";
        string[] parts = units.Split(" since ", 2, StringSplitOptions.TrimEntries);
        double seconds = parts[0].ToLowerInvariant().TrimEnd('s') switch
        {
            "week" => 7 * 86_400,
            "day" or "d" => 86_400,
            "hour" or "hr" or "h" => 3600,
            "minute" or "min" => 60,
            "second" or "sec" or "" => 1,
            "millisecond" or "millisec" or "msec" or "m" => 1e-3,
            "microsecond" or "u" => 1e-6,
            "nanosecond" or "n" => 1e-9,
            _ => 0,
        };
        double[] counts = Hdf5File.Unpacked(file, time);
        if (
            seconds > 0
            && calendar is "standard" or "gregorian" or "proleptic_gregorian"
            && DateTimeOffset.TryParse(
                parts[1].Replace("UTC", ""),
                CultureInfo.InvariantCulture,
                DateTimeStyles.AssumeUniversal,
                out DateTimeOffset origin
            )
            && (origin.Year > 1582 || calendar == "proleptic_gregorian")
        )
        {
            return Array.ConvertAll(counts, count =>
                CellText.Of(
                    origin.UtcDateTime.AddTicks((long)Math.Round(count * seconds * 1e3) * TimeSpan.TicksPerMillisecond)
                )
            );
        }

        file.Warnings.Add(
            $"Times in {NodeNames.Quote(units)} on the calendar '{calendar}' are not understood, so they are read "
                + "as plain numbers."
        );
        return Array.ConvertAll(counts, count => CellText.Of(count));
    }

    private sealed record Axis(string[] Labels, bool IsTime)
    {
        public int Stride { get; init; }

        /// <summary>Other coordinates that could name it, each behind its own name.</summary>
        public string[][] OtherLabels { get; init; } = [];
    }
}
