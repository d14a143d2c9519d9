using System.Text;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Tests;

internal static class Mutations
{
    private static readonly string[] Splinters =
    [
        "\"",
        ",",
        ";",
        "\t",
        "\n",
        " ",
        "-",
        "#",
        "NA",
        "1e999",
        "99999999999",
        "0",
        "[",
        "]",
        "{",
        "}",
        ":",
        "<",
        "/>",
        "\\ud800",
        "null",
        "*a",
        "\0",
    ];

    /// <summary>Seeded damage to a file. NFA_MUTATIONS sets how many copies, for longer runs.</summary>
    public static IEnumerable<(int Seed, byte[] Bytes)> Of(byte[] original) =>
        Enumerable
            .Range(0, int.TryParse(Environment.GetEnvironmentVariable("NFA_MUTATIONS"), out int count) ? count : 250)
            .Select(seed =>
            {
                var random = new SeededRandom(seed);
                byte[] bytes = original;
                for (int round = random.Next(3); round >= 0 && bytes.Length > 0; round--)
                {
                    int at = random.Next(bytes.Length);
                    int end = Math.Min(bytes.Length, at + 1 + random.Next(12));
                    bytes = random.Next(6) switch
                    {
                        0 => bytes[..at],
                        1 => [.. bytes[..at], .. bytes[end..]],
                        2 => [.. bytes[..end], .. bytes[at..]],
                        3 =>
                        [
                            .. bytes[..at],
                            .. Encoding.UTF8.GetBytes(Splinters[random.Next(Splinters.Length)]),
                            .. bytes[at..],
                        ],
                        _ => [.. bytes[..at], (byte)random.Next(256), .. bytes[(at + 1)..]],
                    };
                }

                return (seed, bytes);
            });
}
