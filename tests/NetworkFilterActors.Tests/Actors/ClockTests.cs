using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Actors.Tests;

public class ClockTests
{
    [Fact]
    public void A_virtual_clock_runs_errands_by_time_and_then_in_the_order_set()
    {
        var random = new SeededRandom(0);
        var clock = new VirtualClock();
        List<(double Due, int Serial)> ran = [];
        int serial = 0;
        void Set()
        {
            (double delay, int own) = (random.Next(6), serial++);
            double due = clock.Now + delay;
            clock.After(delay, () =>
            {
                ran.Add((clock.Now == due ? due : double.NaN, own));
                Enumerable.Range(0, serial < 2000 ? 1 + random.Next(2) : 0).ToList().ForEach(_ => Set());
            });
        }

        Set();
        while (clock.RunNext()) { }

        Assert.Equal(serial, ran.Count(errand => errand.Due >= 0));
        Assert.Equal(ran.Order(), ran);
    }
}
