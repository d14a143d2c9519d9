namespace NetworkFilterActors;

/// <summary>The data or the options cannot be used. The message names the cause and the remedy.</summary>
/// <param name="message">The cause and the remedy.</param>
/// <param name="inner">The lower-level failure, if any.</param>
public sealed class InputException(string message, Exception? inner = null) : Exception(message, inner)
{
    /// <summary>The setting that is at fault, if one is, and its value.</summary>
    internal (string Name, object? Value)? Setting { get; init; }

    internal static void Require(bool holds, string name, object? value, string constraint)
    {
        if (!holds)
        {
            string message = FormattableString.Invariant($"{name} is {value}, but must be {constraint}.");
            throw new InputException(message) { Setting = (name, value) };
        }
    }

    /// <summary>Both ends are allowed, and so is a value that was not given.</summary>
    internal static void RequireWithin(string name, double? value, double least, double most = double.MaxValue)
    {
        FormattableString range = $"from {least} to {most}";
        FormattableString open = $"at least {least}";
        string constraint = FormattableString.Invariant(most < double.MaxValue ? range : open);
        Require(value is null || (value >= least && value <= most), name, value, constraint);
    }
}

/// <summary>
/// The run could not finish, for a reason outside the data: a fault that never healed, lost workers, a full disk.
/// </summary>
/// <param name="message">What stopped the run.</param>
/// <param name="inner">The lower-level failure, if any.</param>
public sealed class RunInterruptedException(string message, Exception? inner = null) : Exception(message, inner);
