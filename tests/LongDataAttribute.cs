using System.Reflection;
using Xunit.Sdk;

namespace NetworkFilterActors.Tests;

/// <summary>A slow row of a theory, beside a quicker one of its kind. It runs only if NFA_LONG is set.</summary>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
internal sealed class LongDataAttribute : DataAttribute
{
    public LongDataAttribute(params object[] row)
    {
        Row = row;
        Skip = IsOn ? null : "Set NFA_LONG=1 to run it.";
    }

    public static bool IsOn => Environment.GetEnvironmentVariable("NFA_LONG") is not null;

    public object[] Row { get; }

    public override IEnumerable<object[]> GetData(MethodInfo testMethod) => [Row];
}
