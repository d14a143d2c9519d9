namespace NetworkFilterActors.Cli.Runs;

/// <summary>What to do with an output folder that holds a run already. By default it is refused.</summary>
/// <param name="IsReplaced">The new result takes its place.</param>
/// <param name="Resumes">If it is of the same job, it is finished instead.</param>
internal readonly record struct EarlierResult(bool IsReplaced, bool Resumes);
