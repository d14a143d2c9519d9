using System.Reflection;
using Xunit.Sdk;

namespace NetworkFilterActors.Tests;

/// <summary>Slow variants of tests, which run only if NFA_LONG is set.</summary>
internal static class LongTests
{
    public static bool AreOn => Environment.GetEnvironmentVariable("NFA_LONG") is not null;

    public static string SkipReason => AreOn ? null : "Set NFA_LONG=1 to run it.";
}

internal sealed class LongFactAttribute : FactAttribute
{
    public LongFactAttribute() => Skip = LongTests.SkipReason;
}

/// <summary>A slow row of a theory.</summary>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
internal sealed class LongDataAttribute : DataAttribute
{
    public LongDataAttribute(params object[] row)
    {
        Row = row;
        Skip = LongTests.SkipReason;
    }

    public object[] Row { get; }

    public override IEnumerable<object[]> GetData(MethodInfo testMethod) => [Row];
}
