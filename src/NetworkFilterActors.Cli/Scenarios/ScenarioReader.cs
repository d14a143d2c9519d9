using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Formats.Files;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using YamlDotNet.RepresentationModel;

namespace NetworkFilterActors.Cli.Scenarios;

/// <summary>Reads a scenario's YAML into assignments that remember their lines.</summary>
/// <param name="file">The file's name, for errors.</param>
/// <param name="folder">What its relative paths start from.</param>
internal sealed class ScenarioReader(string file, string folder)
{
    private const int Format = 1;

    private static readonly string[] Sections = ["generate", "data", "solver", "network", "cluster"];

    private readonly Scenario _scenario = new(new Layer(Path.GetFileNameWithoutExtension(file), [], []));

    public Scenario Read(string text)
    {
        YamlNode root = Parse(text);
        string name = _scenario.Base.Name;
        foreach ((string key, YamlNode value, YamlNode at) in Entries(root))
        {
            switch (key)
            {
                case "format" when Scalar(value) != $"{Format}":
                    throw Error(
                        at,
                        $"the scenario has format {Scalar(value)}, and this release reads format {Format}. "
                            + "Use a newer nfa."
                    );
                case "format":
                    break;
                case "name":
                    name = Scalar(value);
                    break;
                case "description":
                    _scenario.Description = Scalar(value).Trim();
                    break;
                case "cases":
                    _scenario.Cases.AddRange(Items(value).Select(ReadCase));
                    break;
                case "sweep":
                    ReadSweep(value, "");
                    break;
                default:
                    ReadInto(_scenario.Base, key, value, at);
                    break;
            }
        }

        return _scenario with
        {
            Base = _scenario.Base with { Name = name },
        };
    }

    private YamlNode Parse(string text)
    {
        var parser = new Parser(new StringReader(text));
        try
        {
            // The tree is built recursively, so its depth is checked on the flat events first.
            for (int depth = 0; parser.MoveNext(); depth += parser.Current!.NestingIncrease)
            {
                if (depth > Limits.Nesting || parser.Current is AnchorAlias)
                {
                    throw new InputException(
                        $"{file}, line {parser.Current!.Start.Line}: "
                            + (
                                depth > Limits.Nesting
                                    ? $"the nesting is past the limit of {Limits.Nesting}."
                                    : "aliases are not read. Put shared settings above 'cases'."
                            )
                    );
                }
            }

            var stream = new YamlStream();
            stream.Load(new StringReader(text));
            return stream.Documents is [var only]
                ? only.RootNode
                : throw new InputException(
                    $"{file}: a scenario is one YAML document, and this file has {stream.Documents.Count}."
                );
        }
        catch (Exception failure) when (failure is YamlException or InvalidOperationException or ArgumentException)
        {
            throw new InputException(
                $"{file}, line {(failure as YamlException)?.Start.Line ?? parser.Current?.End.Line ?? 1}: "
                    + $"this is not valid YAML: {failure.Message}",
                failure
            );
        }
    }

    private Layer ReadCase(YamlNode node, int index)
    {
        var layer = new Layer($"case {index + 1}", [], []);
        foreach ((string key, YamlNode value, YamlNode at) in Entries(node))
        {
            if (key == "name")
            {
                layer = layer with { Name = Scalar(value) };
            }
            else
            {
                ReadInto(layer, key, value, at);
            }
        }

        return layer;
    }

    private void ReadInto(Layer layer, string key, YamlNode value, YamlNode at)
    {
        if (key == "faults")
        {
            layer.Faults.AddRange(
                Items(value)
                    .Select(fault =>
                        Entries(fault).Select(entry => Assign(entry.Key, entry.Value, entry.At)).ToList()
                            is { Count: > 0 } keys
                            ? keys
                            : throw Error(fault, "this fault needs a 'kind'.")
                    )
            );
        }
        else if (Sections.Contains(key))
        {
            // An empty 'generate' still asks for generated data, with every default.
            layer.Assignments.AddRange(
                !Entries(value).Any() && key == "generate"
                    ? [new Assignment("generate.graph", ["sensor"], Origin(at))]
                    : Entries(value).Select(entry => Assign($"{key}.{entry.Key}", entry.Value, entry.At))
            );
        }
        else
        {
            layer.Assignments.Add(
                value is YamlMappingNode
                    ? throw Error(
                        at,
                        "unknown section "
                            + $"{new NodeNames([.. Sections, "faults", "cases", "sweep"]).DescribeMissing([key])}."
                    )
                    : Assign(key, value, at)
            );
        }
    }

    private void ReadSweep(YamlNode node, string prefix)
    {
        foreach ((string key, YamlNode value, YamlNode at) in Entries(node))
        {
            if (value is YamlMappingNode)
            {
                ReadSweep(value, $"{prefix}{key}.");
            }
            else
            {
                _scenario.Sweep.Add(
                    Items(value) is { Count: > 0 } values
                        ? [.. values.Select(item => Assign(prefix + key, item, item))]
                        : throw Error(at, "a sweep needs at least one value.")
                );
            }
        }
    }

    private Assignment Assign(string key, YamlNode value, YamlNode at) =>
        new(key, [.. Flatten(value)], Origin(at), folder);

    private IEnumerable<string> Flatten(YamlNode node) =>
        node is YamlSequenceNode list ? list.Children.SelectMany(Flatten) : [Scalar(node)];

    private IEnumerable<(string Key, YamlNode Value, YamlNode At)> Entries(YamlNode node) =>
        node switch
        {
            YamlMappingNode map => map.Children.Select(entry =>
                (Scalar(entry.Key).Trim().ToLowerInvariant(), entry.Value, entry.Key)
            ),
            YamlScalarNode { Value: null or "" } => [],
            _ => throw Error(node, "expected lines of the form 'key: value' here."),
        };

    private IList<YamlNode> Items(YamlNode node) =>
        node switch
        {
            YamlSequenceNode list => list.Children,
            YamlScalarNode { Value: null or "" } => [],
            _ => throw Error(node, "expected a list here, such as [1, 2] or lines that begin with '-'."),
        };

    private string Scalar(YamlNode node) =>
        node is YamlScalarNode scalar ? scalar.Value ?? "" : throw Error(node, "expected a single value here.");

    private string Origin(YamlNode node) => $"{file}, line {node.Start.Line}";

    private InputException Error(YamlNode node, string problem) => new($"{Origin(node)}: {problem}");
}
