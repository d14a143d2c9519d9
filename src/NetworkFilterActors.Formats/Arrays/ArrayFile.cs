using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Arrays;

/// <summary>The matrices in a file of arrays.</summary>
internal sealed record ArrayFile(InputFile File, IReadOnlyList<NumberArray> Arrays, string Format)
{
    private const int MostListed = 20;

    /// <summary>
    /// MATLAB's objects, such as tables and datetimes, each by its name and class. Their bytes are no numbers.
    /// </summary>
    public IReadOnlyList<string> Objects { get; init; } = [];

    private string Listing =>
        string.Join(", ", Arrays.Take(MostListed).Select(array => $"{array.Name} ({array.Size})"));

    public static ArrayFile Read(InputFile file) =>
        file.Kind() switch
        {
            FileKind.Npy => new(file, [NpyReader.Read("array", file.Open, file.Length)], "NumPy .npy"),
            FileKind.Npz => new(file, NpzReader.Read(file), "NumPy .npz"),
            FileKind.Mat => MatReader.Read(file),
            FileKind.Hdf5 => Hdf5Arrays.Read(file),
            _ => new(file, [MatrixMarketReader.Read(file)], "Matrix Market"),
        };

    /// <summary>
    /// The variable after the colon; else the only one that suits, or the one with a usual name for its role.
    /// </summary>
    public NumberArray Pick(Func<NumberArray, bool> suits, string[] usualNames)
    {
        string unread =
            $"MATLAB's objects are not read: {Plural.FirstFew(Objects)}. "
            + "Save their numbers with table2array or posixtime, or export them with writetable.";
        if (
            Objects.Count > 0
            && (
                Arrays.Count == 0
                || Objects.Any(name => name.StartsWith($"'{File.Variable}'", StringComparison.Ordinal))
            )
        )
        {
            throw new InputException(unread);
        }

        File.Warnings.AddRange(Objects.Count > 0 && File.Variable is null ? [unread] : []);
        if (Arrays.Count == 0)
        {
            throw new InputException("the file holds no two-dimensional array of real numbers.");
        }

        if (File.Variable is { } wanted)
        {
            return Arrays.FirstOrDefault(array => array.Name == wanted.TrimStart('/'))
                ?? throw new InputException($"there is no matrix '{wanted}'. The file holds: {Listing}.");
        }

        if (Arrays.Count == 1)
        {
            return Arrays[0];
        }

        List<NumberArray> likely = [.. Arrays.Where(suits)];
        if (likely.Count > 1)
        {
            likely.RemoveAll(array => !usualNames.Contains(array.Name, StringComparer.OrdinalIgnoreCase));
        }

        if (likely is not [var only])
        {
            throw new InputException(
                $"the file holds {Listing}. Pick one, as in {Path.GetFileName(File.Path)}:{Arrays[0].Name}."
            );
        }

        File.Notes.Add($"Read the variable '{only.Name}'.");
        return only;
    }
}
