namespace NetworkFilterActors.Tests;

/// <summary>A test that needs sh, signals or /proc. Elsewhere it is skipped. It may also skip itself.</summary>
internal sealed class LinuxFactAttribute : SkippableFactAttribute
{
    public LinuxFactAttribute() => Skip = SkipReason;

    public static string SkipReason => OperatingSystem.IsLinux() ? null : "It needs sh, signals or /proc.";
}

internal sealed class LinuxTheoryAttribute : SkippableTheoryAttribute
{
    public LinuxTheoryAttribute() => Skip = LinuxFactAttribute.SkipReason;
}
