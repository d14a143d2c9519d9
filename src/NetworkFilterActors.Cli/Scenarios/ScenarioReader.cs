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

    private static readonly string[] Sections = ["generate", "data", "solver", "watch", "network", "cluster"];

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
        var stream = new YamlStream();
        try
        {
            RequireShallowWithoutAliases(parser);
            stream.Load(new StringReader(text));
        }
        catch (Exception failure) when (failure is YamlException or InvalidOperationException or ArgumentException)
        {
            long line = (failure as YamlException)?.Start.Line ?? parser.Current?.End.Line ?? 1;
            throw new InputException($"{file}, line {line}: this is not valid YAML: {failure.Message}", failure);
        }

        if (stream.Documents.Count != 1)
        {
            throw new InputException(
                $"{file}: a scenario is one YAML document, and this file has {stream.Documents.Count}."
            );
        }

        return stream.Documents[0].RootNode;
    }

    /// <summary>The tree is built recursively, so its depth is checked on the flat events first.</summary>
    private void RequireShallowWithoutAliases(Parser parser)
    {
        for (int depth = 0; parser.MoveNext(); depth += parser.Current!.NestingIncrease)
        {
            if (depth > Limits.Nesting || parser.Current is AnchorAlias)
            {
                string problem =
                    depth > Limits.Nesting
                        ? $"the nesting is past the limit of {Limits.Nesting}."
                        : "aliases are not read. Put shared settings above 'cases'.";
                throw new InputException($"{file}, line {parser.Current!.Start.Line}: {problem}");
            }
        }
    }

    private Layer ReadCase(YamlNode node, int index)
    {
        var layer = new Layer($"case {index + 1}", [], []) { Origin = Origin(node) };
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
            layer.Faults.AddRange(Items(value).Select(ReadFault));
        }
        else if (key == "expect")
        {
            ReadExpectations(layer, value, prefix: "");
        }
        else if (key == "generate" && !Entries(value).Any())
        {
            // An empty 'generate' still asks for generated data, with every default.
            layer.Assignments.Add(new Assignment("generate.graph", ["sensor"], Origin(at)));
        }
        else if (Sections.Contains(key))
        {
            layer.Assignments.AddRange(AssignAll(value, prefix: $"{key}."));
        }
        else if (value is YamlMappingNode)
        {
            var known = new NodeNames([.. Sections, "faults", "expect", "cases", "sweep"]);
            throw Error(at, $"unknown section {known.DescribeMissing([key])}.");
        }
        else
        {
            layer.Assignments.Add(Assign(key, value, at));
        }
    }

    /// <summary>A path may be written with points, or as maps within maps.</summary>
    private void ReadExpectations(Layer layer, YamlNode map, string prefix)
    {
        foreach ((_, YamlNode value, YamlNode at) in Entries(map))
        {
            string key = prefix + Scalar(at).Trim();
            if (value is YamlMappingNode && !Entries(value).Any(entry => Expectation.Words.Contains(entry.Key)))
            {
                ReadExpectations(
                    layer,
                    Entries(value).Any() ? value : throw Error(at, $"'{key}' expects nothing."),
                    $"{key}."
                );
                continue;
            }

            Assignment[] tests =
                value is YamlMappingNode ? [.. AssignAll(value, prefix: "")] : [Assign(Expectation.Is, value, at)];
            if (
                tests.FirstOrDefault(test => value is YamlMappingNode && !Expectation.Words.Contains(test.Key)) is
                { } unknown
            )
            {
                throw Error(at, $"'{unknown.Key}' is none of {string.Join(", ", Expectation.Words)}.");
            }

            layer.Expectations.Add(new Expectation(key, Origin(at), tests));
            layer.Expectations[^1].Validate();
        }
    }

    private List<Assignment> ReadFault(YamlNode fault)
    {
        List<Assignment> keys = AssignAll(fault, prefix: "");
        return keys.Count > 0 ? keys : throw Error(fault, "this fault needs a 'kind'.");
    }

    private void ReadSweep(YamlNode node, string prefix)
    {
        foreach ((string key, YamlNode value, YamlNode at) in Entries(node))
        {
            if (value is YamlMappingNode)
            {
                ReadSweep(value, $"{prefix}{key}.");
                continue;
            }

            Assignment[] values = [.. Items(value).Select(item => Assign(prefix + key, item, item))];
            _scenario.Sweep.Add(values.Length > 0 ? values : throw Error(at, "a sweep needs at least one value."));
        }
    }

    private List<Assignment> AssignAll(YamlNode map, string prefix) =>
        [.. Entries(map).Select(entry => Assign(prefix + entry.Key, entry.Value, entry.At))];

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
