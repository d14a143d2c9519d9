namespace NetworkFilterActors.Tests;

/// <summary>A test that needs sh, signals or /proc. Elsewhere it is skipped.</summary>
internal sealed class UnixFactAttribute : FactAttribute
{
    public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "It needs sh and signals." : null;
}

internal sealed class UnixTheoryAttribute : TheoryAttribute
{
    public UnixTheoryAttribute() => Skip = OperatingSystem.IsWindows() ? "It needs sh and signals." : null;
}
