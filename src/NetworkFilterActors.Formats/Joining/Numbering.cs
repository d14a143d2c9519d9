namespace NetworkFilterActors.Formats.Joining;

/// <summary>Names that are numbers behind one prefix: 0, 1, 2 or n1, n2, n3.</summary>
internal sealed record Numbering(string Prefix, long[] Ids)
{
    public bool HasNoGaps => Ids.Max() - Ids.Min() == Ids.Length - 1;

    public bool IsInOrder => Ids.SequenceEqual(Ids.Order());

    /// <summary>Null if the names are not numbered.</summary>
    public static Numbering? Of(IReadOnlyList<string> names)
    {
        string prefix = names[0].TrimEnd("0123456789".ToCharArray());
        long Id(string name) =>
            name.StartsWith(prefix, StringComparison.Ordinal)
            && long.TryParse(name.AsSpan(prefix.Length), NumberStyles.None, CultureInfo.InvariantCulture, out long id)
                ? id
                : -1;
        long[] ids = [.. names.Select(Id)];
        return ids.Min() >= 0 && ids.Distinct().Count() == ids.Length ? new Numbering(prefix, ids) : null;
    }
}
