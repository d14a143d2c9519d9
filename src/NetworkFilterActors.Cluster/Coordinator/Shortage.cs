namespace NetworkFilterActors.Cluster.Coordinator;

/// <summary>A worker's share does not fit in its memory.</summary>
/// <param name="Workers">How many workers of its size would do.</param>
/// <param name="Message">That, for the user.</param>
internal sealed record Shortage(int Workers, string Message)
{
    public static Shortage Of(WorkerLoad worker, long bytes, int workers, MemoryNeeds needs)
    {
        // A worker that the estimate let through has run out while it worked, so the estimate was low.
        bool wasForeseen = needs.OfWorker(workers) > bytes;
        int? enough = wasForeseen ? needs.WorkersOf(bytes) : 2 * workers;
        string need = wasForeseen ? $"needs about {Limits.InWords(needs.OfWorker(workers))}" : "ran out of memory";
        string remedy = enough is null ? "Give it more memory." : $"About {enough} workers of that size would do.";
        return new Shortage(
            enough ?? workers + 1,
            $"{worker.Name} {need} for its {Plural.Of(worker.Nodes, "node")}, and has {Limits.InWords(bytes)}. {remedy}"
        );
    }
}
