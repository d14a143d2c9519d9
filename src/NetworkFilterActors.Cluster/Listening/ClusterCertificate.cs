using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace NetworkFilterActors.Cluster.Listening;

/// <summary>
/// One self-signed certificate and its key, shared by all of a cluster's processes. Each side of a connection pins it.
/// </summary>
internal static class ClusterCertificate
{
    public const string FileName = "cluster.pfx";

    /// <summary>Writes a new certificate that only its owner can read. It never replaces one.</summary>
    public static void Create(string path)
    {
        using var key = RSA.Create(2048);
        var request = new CertificateRequest(
            $"CN=nfa cluster {Guid.NewGuid():N}",
            key,
            HashAlgorithmName.SHA256,
            RSASignaturePadding.Pkcs1
        );
        request.CertificateExtensions.Add(
            new X509EnhancedKeyUsageExtension(
                [new Oid("1.3.6.1.5.5.7.3.1"), new Oid("1.3.6.1.5.5.7.3.2")],
                critical: false
            )
        );
        using X509Certificate2 certificate = request.CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddYears(10)
        );
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        using var file = new FileStream(path, options);
        file.Write(certificate.Export(X509ContentType.Pkcs12));
    }

    public static X509Certificate2 Load(string path)
    {
        try
        {
            X509Certificate2 certificate = X509CertificateLoader.LoadPkcs12(
                File.ReadAllBytes(Directory.Exists(path) ? Path.Combine(path, FileName) : path),
                password: null
            );
            return certificate.HasPrivateKey ? certificate : throw new CryptographicException("It has no private key.");
        }
        catch (Exception failure) when (failure is CryptographicException or IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"{path}: cannot load the certificate: {failure.Message} Make one with 'nfa certs DIR'.",
                failure
            );
        }
    }

    public static bool Matches(X509Certificate2 own, X509Certificate2? peer) =>
        peer is not null && peer.RawDataMemory.Span.SequenceEqual(own.RawDataMemory.Span);
}
