namespace NetworkFilterActors;

/// <summary>The data or the options cannot be used. The message names the cause and the remedy.</summary>
/// <param name="message">The cause and the remedy.</param>
/// <param name="inner">The lower-level failure, if any.</param>
public sealed class InputException(string message, Exception? inner = null) : Exception(message, inner)
{
    internal static void Require(bool holds, string name, object? value, string constraint)
    {
        if (!holds)
        {
            throw new InputException(FormattableString.Invariant($"{name} is {value}, but must be {constraint}."));
        }
    }
}

/// <summary>
/// The run could not finish, for a reason outside the data: a fault that never healed, lost workers, a full disk.
/// </summary>
/// <param name="message">What stopped the run.</param>
/// <param name="inner">The lower-level failure, if any.</param>
public sealed class RunInterruptedException(string message, Exception? inner = null) : Exception(message, inner);
