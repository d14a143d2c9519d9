using System.Runtime.Serialization;
using System.Text.Json;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Noise;
using NetworkFilterActors.Passes.Vectors;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Core.Tests;

public class PassKindTests
{
    public static TheoryData<string> Kinds => [.. KindTypes.Select(type => type.Name)];

    private static IEnumerable<Type> KindTypes =>
        typeof(PassKind).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(PassKind)) && !type.IsAbstract);

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Every_argument_crosses_the_wire(string name)
    {
        var constructor = KindTypes.Single(type => type.Name == name).GetConstructors().Single();
        var parameters = constructor.GetParameters();
        object[] arguments = [.. parameters.Select(parameter => Sample(parameter.ParameterType, parameter.Position))];
        var sent = (PassKind)constructor.Invoke(arguments);
        var wire = new WireWriter(16);

        wire.Json(sent);
        PassKind received = new WireReader(wire.Written).Json<PassKind>();

        Assert.IsType(sent.GetType(), received);
        Assert.Equal(
            arguments.Select(Text),
            parameters.Select(parameter => Text(sent.GetType().GetProperty(parameter.Name).GetValue(received)))
        );
    }

    [Theory]
    [InlineData("System.Diagnostics.Process")]
    [InlineData("NetworkFilterActors.Graph")]
    [InlineData("NetworkFilterActors.Passes.LocalPass")]
    [InlineData("NetworkFilterActors.Passes.CostPass, Other")]
    public void A_peer_can_name_nothing_but_a_kind_of_pass(string name)
    {
        WireWriter wire = new WireWriter(16).Text($"{{\"{name}\": {{}}}}");
        Assert.Throws<SerializationException>(() => new WireReader(wire.Written).Json<PassKind>());
    }

    private static string Text(object argument) =>
        JsonSerializer.Serialize(argument is CostPass inner ? inner.Filter : argument);

    /// <summary>Never the default, and another value at each position.</summary>
    private static object Sample(Type type, int position) =>
        type switch
        {
            _ when type == typeof(int) => 3 + position,
            _ when type == typeof(double) => 0.1 + position,
            _ when type == typeof(bool) => true,
            _ when type == typeof(double[]) => new[] { 0.5, -2 },
            _ when type == typeof(int[]) => new[] { 3, 9 },
            _ when type == typeof(Basis) => new Basis([new Recurrence(1, 2, 3)]),
            _ when type == typeof(Filter) => new Filter(new Basis([new Recurrence(1, 2, 3)]), [4, 5]),
            _ when type == typeof(Total[]) => new[] { new Total(TotalKind.Trace, ShiftFamily.Symmetric, 1, 2, 3) },
            _ when type == typeof(NoiseTerms) => new NoiseTerms(1, 2, 3, 4),
            _ when type == typeof(PassKind) => new CostPass(Filter.FromTaps([1, 2])),
            _ => Enum.GetValues(type).GetValue(1),
        };
}
