using NetworkFilterActors.Formats.Joining;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Formats.Tests;

public sealed class LinksFileTests : IDisposable
{
    private static readonly Graph Path = new(["a", "b", "c"], [(0, 1), (1, 2)]);

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("source,target,delivery\na,b,0.25\nb,a,0\n")]
    [InlineData("Delivery;rssi;Target;Source\r\n0,25;-80;b;a\r\n0;-99;a;b\r\n")]
    [InlineData("a b 0.25\nb a 0\n")]
    public void Each_direction_has_its_own_share_and_zero_counts(string text) =>
        Assert.Equal([new(0, 1, 0.25), new(1, 0, 0)], LinksFile.Read(_scratch.Write("links.csv", text), Path));

    [Theory]
    [InlineData("source,target,loss\na,b,0.1\n", "the headings source, target, delivery")]
    [InlineData("source,target,delivery\na,b,85\n", "line 2, column 3: the delivery is '85'")]
    [InlineData("source,target,delivery\na,x,1\n", "the graph has no node 'x'")]
    [InlineData("source,target,delivery\na,b,1\na,b,0.5\n", "listed before")]
    [InlineData("source,target,delivery\na,c,1\n", "none of its rows is an edge")]
    public void What_could_be_misread_is_refused(string text, string expected) =>
        Assert.Contains(
            expected,
            Assert.Throws<InputException>(() => LinksFile.Read(_scratch.Write("links.csv", text), Path)).Message
        );
}
