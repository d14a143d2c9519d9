using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Formats.Tests;

public class ParquetFooterTests
{
    [Fact(Timeout = 60_000)]
    public Task A_footer_that_never_closes_is_refused() =>
        Task.Run(() =>
        {
            byte[] bytes = File.ReadAllBytes(Repository.Fixture("other-libraries/long.parquet"));
            bytes[^9] = 0x65;
            using var scratch = new Scratch();
            var files = new ProblemFiles
            {
                Graph = scratch.Write("graph", "a,b\nb,c\n"),
                Series = scratch.Write("series", bytes),
            };
            Assert.Contains("the Parquet file cannot be read", Assert.Throws<InputException>(files.Load).Message);
        });
}
