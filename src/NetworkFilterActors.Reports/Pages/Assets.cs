namespace NetworkFilterActors.Reports.Pages;

/// <summary>The style, script and templates that are built in.</summary>
internal static class Assets
{
    /// <summary>Each after those that it imports.</summary>
    private static readonly string[] Modules =
    [
        "dom",
        "tables",
        "graph-view",
        "series-plot",
        "node-panel",
        "explorer",
        "replay",
        "diagram",
        "main",
    ];

    public static string Style => field ??= Read("uPlot.min.css") + Read("report.css");

    public static string Script =>
        field ??=
            $"/*! uPlot\n{Read("uPlot.LICENSE")}*/\n{Read("uPlot.iife.min.js")}\n"
            + $"\"use strict\";\n{{\n{string.Concat(Modules.Select(Inline))}}}\n";

    public static string Template(string name) => Read($"{name}.html");

    /// <summary>The modules share one block, since a page on disk cannot import others.</summary>
    private static string Inline(string module)
    {
        const string Export = "export ";
        IEnumerable<string> lines = Read($"{module}.js")
            .Split('\n')
            .Where(line => !line.StartsWith("import ", StringComparison.Ordinal));
        return string.Join(
            '\n',
            lines.Select(line => line.StartsWith(Export, StringComparison.Ordinal) ? line[Export.Length..] : line)
        );
    }

    /// <summary>A browser hashes a script with plain line feeds, whatever the checkout has.</summary>
    private static string Read(string name)
    {
        using var reader = new StreamReader(typeof(Assets).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
