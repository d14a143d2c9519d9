namespace NetworkFilterActors.Formats.Files;

/// <summary>How a file was understood.</summary>
/// <param name="Format">The format, in words.</param>
/// <param name="Notes">What was merged, skipped or assumed.</param>
/// <param name="Warnings">What may not be what the user meant.</param>
internal sealed record Findings(string Format, List<string> Notes, List<string> Warnings)
{
    public Findings(string format, InputFile file)
        : this(format, file.Notes, file.Warnings) { }
}
