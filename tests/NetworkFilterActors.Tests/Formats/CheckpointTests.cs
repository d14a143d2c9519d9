using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Formats.Tests;

public class CheckpointTests
{
    private static readonly Problem Noisy = SyntheticCase
        .Generate(
            new CaseOptions
            {
                Nodes = 10,
                Samples = 60,
                Order = 2,
                SnrDb = 15,
            },
            0
        )
        .Problem;

    [Theory]
    [InlineData("race")]
    [InlineData("paper")]
    [InlineData("auto")]
    [InlineData("series")]
    [InlineData("condensed")]
    [InlineData("robust")]
    public void A_fit_resumed_from_any_checkpoint_gives_the_same_bits_and_repeats_no_iteration(string kind)
    {
        Problem problem = kind == "series" ? Problem.FromSeries(Noisy.Graph, Noisy.Y) : Noisy;
        FitOptions options = kind switch
        {
            "race" => new()
            {
                Order = 3,
                Shift = ShiftFamily.Adjacency,
                MaxIterations = 60,
            },
            "paper" => new()
            {
                Order = 2,
                Shift = ShiftFamily.Laplacian,
                Method = FitMethod.Paper,
                MaxIterations = 12,
            },
            "condensed" => new()
            {
                MaxOrder = 5,
                MaxIterations = 15,
                Passes = PassMode.Condensed,
            },
            "robust" => new()
            {
                MaxOrder = 2,
                MaxIterations = 15,
                Robust = true,
            },
            _ => new() { MaxOrder = 3, MaxIterations = 15 },
        };
        var solverState = new SolverState();
        var checkpoints = new List<byte[]>();
        solverState.Changed += _ => checkpoints.Add(Save(solverState));
        FitResult whole = Identification.Fit(problem, options, new DirectEngine(), solverState, default);

        int stride = LongTests.AreOn ? 11 : 29;
        Assert.All(checkpoints.Where((_, index) => index % stride == 0), checkpoint =>
        {
            SolverState resumed = CheckpointFile.Read(new MemoryStream(checkpoint));
            int left = whole.Trace.Count - resumed.Trace.Count;
            resumed.Changed += row => left -= row is null ? 0 : 1;
            FitResult result = Identification.Fit(problem, options, new DirectEngine(), resumed, default);
            Assert.Equal(whole.Model.Weights.Concat(whole.Model.Taps), result.Model.Weights.Concat(result.Model.Taps));
            Assert.Equal(whole.Trace.Select(Untimed), result.Trace.Select(Untimed));
            Assert.Equal(0, left);
        });
    }

    [Fact]
    public void Any_damage_is_noticed()
    {
        var solverState = new SolverState();
        Identification.Fit(
            Noisy,
            new FitOptions
            {
                Order = 2,
                Shift = ShiftFamily.Laplacian,
                MaxIterations = 2,
            },
            new DirectEngine(),
            solverState,
            default
        );
        byte[] whole = Save(solverState);
        Assert.All(Mutations.Of(whole).Where(copy => !copy.Bytes.SequenceEqual(whole)), copy =>
            Assert.Null(CheckpointFile.Read(new MemoryStream(copy.Bytes)))
        );
    }

    [Theory]
    [InlineData("unit/3", "unit/3", null, 0, 0, 0)]
    [InlineData("try laplacian K=1/1 [bias, 2 lags] (round 3)", "try laplacian K=1/1", "bias, 2 lags", 2, 0, 0)]
    [InlineData("paper/A (round 2) (links lost: 12, reach 1)", "paper/A", null, 1, 12, 1)]
    public void The_keys_of_earlier_formats_get_their_scope(
        string text,
        string name,
        string form,
        int refit,
        int links,
        int reach
    ) => Assert.Equal(new StateKey(name, new Scope(form, refit, links, reach)), TextKeys.Parse(text));

    [Fact]
    public void The_entries_keep_the_spellings_that_the_releases_stored()
    {
        Entry[] entries =
        [
            Entry.Periods,
            Entry.Descent("unit", 2),
            Entry.PaperDescent("A"),
            Entry.PaperCandidate(3),
            Entry.Commutation(ShiftFamily.Laplacian, 400, null),
            Entry.Reach(400, 2),
            Entry.FloorReached("raise", 2, 50),
            Entry.FloorMissed(2, 0),
        ];
        Assert.Equal(
            "periods,unit/2,paper/A,candidate/3,commutation/Laplacian/400/,reach/400/2,"
                + "floor raise/2/50,floor missed/2/0",
            string.Join(',', entries.Select(entry => entry.Stored))
        );
    }

    private static IterationRecord Untimed(IterationRecord row) => row with { Round = null, Seconds = null };

    private static byte[] Save(SolverState solverState)
    {
        var stream = new MemoryStream();
        CheckpointFile.Write(stream, solverState);
        return stream.ToArray();
    }
}
