namespace NetworkFilterActors;

/// <summary>What it costs to move bytes over one hop. Plain links cost their bytes, and no energy.</summary>
internal class Carriage
{
    /// <summary>The bytes that the sender and the receiver put on the link.</summary>
    public virtual (double Forward, double Back) OnTheLink(int from, int to, long bytes) => (bytes, 0);

    public virtual double? Joules(double sent, double heard) => null;
}
