using NetworkFilterActors.Election;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Solving.Newton;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Core.Tests;

/// <summary>The arithmetic that lets an elected leader do without the vectors.</summary>
public class SpreadArithmeticTests
{
    [Theory]
    [InlineData(1e-300)]
    [InlineData(1.0)]
    [InlineData(1e200)]
    public void A_sum_has_the_same_bits_in_any_order_and_grouping(double scale)
    {
        var random = new Random(0);
        double[] terms =
        [
            .. Enumerable
                .Range(0, 300)
                .Select(_ => scale * (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-20, 20))),
        ];
        static ReproducibleSum Sum(IEnumerable<ReproducibleSum> parts) => parts.Aggregate((a, b) => a.Plus(b));
        double first = Sum(terms.Select(ReproducibleSum.Of)).Value;

        Assert.Equal(1, first / terms.OrderBy(Math.Abs).Sum(), 1e-13);
        for (int group = 1; group < 20; group++)
        {
            random.Shuffle(terms);
            Assert.Equal(first, Sum(terms.Select(ReproducibleSum.Of).Chunk(group).Select(Sum)).Value);
        }
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(double.Epsilon)]
    [InlineData(-0.1)]
    [InlineData(double.MaxValue)]
    [InlineData(double.NaN)]
    public void One_term_comes_back_as_it_was(double term) =>
        Assert.Equal(term, ReproducibleSum.Of(term).Plus(default).Value);

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    public async Task The_vector_free_direction_is_that_of_the_two_loop_recursion(int corrections)
    {
        var space = new ShiftSpace(
            new Topology(SyntheticCase.Generate(new CaseOptions(), 0).Problem.Graph),
            ShiftFamily.Laplacian
        );
        var random = new SeededRandom(1);
        Correction Draw(int _)
        {
            double[] step = random.Gaussians(space.Count, 1);
            return new Correction(step, space.Map(p => step[p] * (1 + p % 7) + random.NextGaussian()));
        }

        var point = new Point(
            space.Map(p => p % 4),
            Filter.FromTaps([1]),
            1,
            1,
            double.NaN,
            random.Gaussians(space.Count, 1)
        );
        var state = new Descent(point) { Costs = [2, 1], Memory = [.. Enumerable.Range(0, corrections).Select(Draw)] };

        double[] expected = (await new CurvedDirections(space, null).FromAsync(state)).Direction.Values;
        double[] actual = (await new VectorFreeDirections(new HeldUnknowns(space), null).FromAsync(state))
            .Direction
            .Values;

        Assert.Contains(0, expected);
        Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, 1e-12));
    }

    [Fact]
    public void The_observer_notices_two_leaders_of_one_step_and_ends_that_disagree()
    {
        var observer = new Observer(new Topology(Graph.FromEdges(2, [(0, 1)])), new SolverState());
        observer.Deploy();
        var entry = new LogEntry(Index: 1, Term: 1, [], [new EdgeVector(1, ShiftFamily.Adjacency)]);
        observer.NoteCommit(entry, members: 2);
        observer.NoteShare(1, 1, node: 0, [0.5, 0]);
        observer.NoteShare(1, 1, node: 1, [0.6, 0]);

        Assert.Contains(
            "both committed",
            Assert.Throws<InvalidOperationException>(() => observer.NoteCommit(entry with { Term = 2 }, 2)).Message
        );
        Assert.Contains(
            "disagree",
            Assert.Throws<InvalidOperationException>(() => observer.CatchUp(() => new Traffic())).Message
        );
    }
}
