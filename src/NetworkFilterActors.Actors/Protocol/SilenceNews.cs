using NetworkFilterActors.Actors.Runtime;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>
/// The silences that a node has noticed or heard of. Each node on the way to the coordinator repeats them until it is
/// wired anew, since on a deep tree of lossy links they would seldom arrive in one go.
/// </summary>
internal sealed class SilenceNews(int uplink, Link link)
{
    private readonly List<Silence> _silences = [];

    public void PassOn(Silence silence)
    {
        if (!_silences.Contains(silence))
        {
            _silences.Add(silence);
            link.Send(uplink, silence);
        }
    }

    public void Repeat() => _silences.ForEach(silence => link.Send(uplink, silence));
}
