using System.Text.RegularExpressions;

namespace NetworkFilterActors.Formats.Files;

/// <summary>Formats that are recognized but not read, each with what to export instead.</summary>
internal static class ForeignFormats
{
    private const string AsTable = "Export it as CSV or Parquet.";
    private const string AsGraph = "Export the graph as GraphML, GML or an edge list.";
    private const string Unpack = "Unpack it, and name the file inside. Only gzip is read as it is.";
    private const string Pickle = "a Python pickle, which is never loaded, since it can run code";
    private const string AsNpy = "Save the matrix as .npy with numpy.save, or the table as CSV.";

    /// <summary>By their first bytes, as Latin-1.</summary>
    private static readonly Format[] Binary =
    [
        new(Pickle, AsNpy, "\u0080\u0002", "\u0080\u0003", "\u0080\u0004", "\u0080\u0005"),
        new("an R data file", "Export it with write.csv().", "RDX2\n", "RDX3\n", "RDA2\n", "RDA3\n", "X\n\0\0\0"),
        new("an Arrow or Feather file", AsTable, "ARROW1", "FEA1"),
        new("a classic NetCDF file", AsTable, "CDF\u0001", "CDF\u0002", "CDF\u0005"),
        new("an old or encrypted Excel workbook", "Save it as .xlsx, without a password.", "\u00D0\u00CF\u0011\u00E0"),
        new("an SQLite database or a GeoPackage", AsTable, "SQLite format 3"),
        new("a shapefile", "Export its neighbours as GAL, or its coordinates as CSV.", "\0\0'\n"),
        new("a Stata or SPSS file", AsTable, "<stata_dta>", "$FL2", "$FL3"),
        new("a bzip2 file", Unpack, "BZh9", "BZh1"),
        new("an xz file", Unpack, "\u00FD7zXZ"),
        new("a Zstandard file", Unpack, "(\u00B5/\u00FD"),
        new("a 7-Zip or RAR archive", Unpack, "7z\u00BC\u00AF", "Rar!\u001A"),
        new("a PDF document", "Export the table as CSV.", "%PDF-"),
    ];

    /// <summary>By a pattern in their opening text. A pattern is compiled only if the text holds its literal.</summary>
    private static readonly (string Literal, string Pattern, Format Format)[] Textual =
    [
        ("p0\n", @"\A(\(+[ld]|c[\w.]+\n\w+\n)p0\n", new(Pickle, AsNpy)),
        ("p1\n", @"\A(\(+[ld]|c[\w.]+\n\w+\n)p1\n", new(Pickle, AsNpy)),
        ("*vertices", @"(?im)^\*vertices\s+\d", new("a Pajek network", AsGraph)),
        ("<gexf", @"(?i)\A<(?s:.*)<gexf|\A<gexf", new("a GEXF file", AsGraph)),
        ("{", @"\A(strict\s+)?(di)?graph\b[^\n,;]*\s*\{", new("a Graphviz DOT file", AsGraph)),
        (
            "FeatureCollection",
            @"\A\{",
            new("a GeoJSON file", "Export its neighbours as GAL, or its coordinates as CSV.")
        ),
        (
            "/",
            @"\A\s*[01]\s*,\s*[\d.]+\s*(,\s*[\d.]+\s*)*/|(?i)/\s*END OF BUS DATA|/\s*PSS.{0,3}E",
            new(
                "a PSS/E power flow case",
                "Convert it to a MATPOWER case with psse2mpc, or export its branches as an edge list."
            )
        ),
        ("nodedef>", @"\Anodedef>", new("a GDF file", AsGraph)),
        (
            "LabVIEW",
            @"\ALabVIEW Measurement",
            new("a LabVIEW measurement file", "Export its channels as CSV, under one row of names.")
        ),
    ];

    public static void Refuse(string bytes, string text)
    {
        foreach (Format format in Binary)
        {
            if (format.Marks.Any(mark => bytes.StartsWith(mark, StringComparison.Ordinal)))
            {
                throw format.Error;
            }
        }

        foreach ((string literal, string pattern, Format format) in Textual)
        {
            if (text.Contains(literal, StringComparison.OrdinalIgnoreCase) && Regex.IsMatch(text, pattern))
            {
                throw format.Error;
            }
        }
    }

    public static InputException OfZip(string[] entries)
    {
        if (entries.Any(entry => entry.EndsWith("data.pkl", StringComparison.Ordinal)))
        {
            return new Format("a PyTorch file, which holds a pickle", AsNpy).Error;
        }

        return entries.Contains("content.xml")
            ? new Format("an OpenDocument file", "Save it as .xlsx or CSV.").Error
            : new InputException("this zip archive is neither .npz nor .xlsx. Unpack it, and name the file inside.");
    }

    private sealed record Format(string Name, string Remedy, params string[] Marks)
    {
        public InputException Error => new($"this is {Name}. {Remedy}");
    }
}
