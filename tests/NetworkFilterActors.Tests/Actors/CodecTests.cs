using NetworkFilterActors.Actors.Election;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Actors.Tests;

public class CodecTests
{
    [Fact]
    public void A_rare_message_arrives_as_it_was_sent()
    {
        var stamp = new Stamp(2, 7);
        PassMessage[] messages =
        [
            new Resend(stamp, Hop: 1, From: 4),
            new StateLost(stamp, 4),
            new Ping(4, Asks: true, SentAt: 0.1),
            new Silence(4, 5, 6),
            new Vote(4, new Candidacy(3, 9), Parent: 2, new VoteCount(5, 8, 1), Asks: true),
            new CutShown(4, 5),
            new RoundShown(stamp, 4, Round: 11, Deadline: double.PositiveInfinity),
            FailureShown.Of(4, new InputException("bad")),
        ];

        Assert.All(messages, sent =>
        {
            var wire = new WireWriter(16);
            new ElectionCodec().Write(wire, sent);
            Assert.Equal(sent, new ElectionCodec().Read(new WireReader(wire.Written)));
        });
    }
}
