using NetworkFilterActors.Formats.Files;
using PureHDF;

namespace NetworkFilterActors.Formats.Tables;

/// <summary>
/// A table that pandas wrote to HDF5 in its default, fixed format: an index, column names, and blocks of columns of one
/// type.
/// </summary>
internal static class PandasFrame
{
    private const string TypeAttribute = "pandas_type";

    /// <summary>Whether the file's variable, or any part of a file without one, is a table of pandas.</summary>
    public static bool IsIn(InputFile file) => Hdf5File.Read(file, objects => Frames(file, objects).Length > 0);

    /// <summary>The header, and then each row behind its index.</summary>
    public static IEnumerable<Row> Rows(InputFile file)
    {
        (string[] index, List<Column> columns) = Hdf5File.Read(file, objects => Load(file, Pick(file, objects)));
        yield return Row.FromCells(1, columns.Select(column => column.Name).Prepend(""));
        for (int row = 0; row < index.Length; row++)
        {
            yield return Row.FromCells(row + 2, columns.Select(column => column.Cell(row)).Prepend(index[row]));
        }
    }

    private static string[] Frames(InputFile file, Dictionary<string, IH5Object> objects)
    {
        bool IsWanted(string path) => file.Variable is null || file.Variable.TrimStart('/') == path;
        return [.. objects.Keys.Where(path => IsWanted(path) && objects[path].AttributeExists(TypeAttribute))];
    }

    private static IH5Group Pick(InputFile file, Dictionary<string, IH5Object> objects)
    {
        string[] frames = Frames(file, objects);
        if (frames.Length > 1)
        {
            throw new InputException(
                $"the file holds the tables {string.Join(", ", frames)}. "
                    + $"Pick one, as in {Path.GetFileName(file.Path)}:{frames[0]}."
            );
        }

        var frame = (IH5Group)objects[frames[0]];
        if (
            Hdf5File.TextAttribute(frame, TypeAttribute) != "frame"
            || !frame.LinkExists("axis0")
            || !frame.LinkExists("axis1")
        )
        {
            throw new InputException(
                "pandas wrote this as a series, with format='table', or with several levels of labels. "
                    + "Save a plain DataFrame with format='fixed', or as CSV or Parquet."
            );
        }

        return frame;
    }

    private static (string[] Index, List<Column> Columns) Load(InputFile file, IH5Group frame)
    {
        string[] index = Labels(file, frame.Dataset("axis1"));
        var byName = new Dictionary<string, Column>();
        for (int block = 0; frame.LinkExists($"block{block}_items"); block++)
        {
            string[] names = Labels(file, frame.Dataset($"block{block}_items"));
            Func<int, string> cellAt = Cells(file, frame.Dataset($"block{block}_values"), names, index.Length);
            foreach ((int position, string name) in names.Index())
            {
                byName.Add(name, new Column(name, row => cellAt(row * names.Length + position)));
            }
        }

        return (index, [.. Labels(file, frame.Dataset("axis0")).Select(name => byName[name])]);
    }

    private static Func<int, string> Cells(InputFile file, IH5Dataset block, string[] names, int rows)
    {
        if (!Hdf5File.HoldsNumbers(block) || !Hdf5File.Shape(block).SequenceEqual([rows, names.Length]))
        {
            throw new InputException(
                $"the column '{NodeNames.Shorten(names[0])}' does not hold numbers; pandas pickles text, "
                    + "and pickles are never loaded. Drop it, or save the table as CSV or Parquet."
            );
        }

        double[] values = Hdf5File.Numbers(file, block);
        return at => CellText.Of(values[at]);
    }

    private static string[] Labels(InputFile file, IH5Dataset axis)
    {
        Hdf5File.RequirePlausibleSize(file, axis);
        if (axis.Type.Class == H5DataTypeClass.String)
        {
            return axis.Read<string[]>();
        }

        string kind = Hdf5File.TextAttribute(axis, "kind") ?? "";
        if (!kind.StartsWith("datetime64", StringComparison.Ordinal))
        {
            return Hdf5File.HoldsNumbers(axis)
                ? Array.ConvertAll(Hdf5File.Numbers(file, axis), value => CellText.Of(value))
                : throw new InputException(
                    "the table's labels are pickled objects, which are never loaded. "
                        + "Make them all text, numbers or times."
                );
        }

        decimal ticksPerUnit = kind switch
        {
            "datetime64[s]" => TimeSpan.TicksPerSecond,
            "datetime64[ms]" => TimeSpan.TicksPerMillisecond,
            "datetime64[us]" => TimeSpan.TicksPerMicrosecond,
            _ => 0.01m,
        };
        Func<DateTime, string> write = axis.AttributeExists("tz")
            ? Zones.Writer(Hdf5File.TextAttribute(axis, "tz")!, file)
            : time => CellText.Of(time);
        return Array.ConvertAll(axis.Read<long[]>(), time =>
            write(DateTime.UnixEpoch.AddTicks((long)(time * ticksPerUnit)))
        );
    }

    private sealed record Column(string Name, Func<int, string> Cell);
}
