using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Tables;

/// <summary>The time zone that a file declares for its times.</summary>
internal static class Zones
{
    /// <summary>Writes a time in UTC as the zone's wall clock shows it, with its offset.</summary>
    public static Func<DateTime, string> Writer(string zone, InputFile file)
    {
        TimeZoneInfo? known =
            TimeZoneInfo.TryFindSystemTimeZoneById(zone, out TimeZoneInfo? found) ? found
            : zone is ['+' or '-', _, _, ':', _, _]
            && TimeSpan.TryParse(zone.TrimStart('+'), CultureInfo.InvariantCulture, out TimeSpan offset)
                ? TimeZoneInfo.CreateCustomTimeZone(zone, offset, null, null)
            : null;
        if (known is null && zone != "UTC")
        {
            file.Warnings.Add(
                $"The time zone {NodeNames.Quote(zone)} is not known here, so the times are in UTC. "
                    + "Days may then begin at another hour."
            );
        }

        return time =>
            CellText.Of(
                TimeZoneInfo.ConvertTime(new DateTimeOffset(time.Ticks, TimeSpan.Zero), known ?? TimeZoneInfo.Utc)
            );
    }
}
