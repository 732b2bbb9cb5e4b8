using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Microgrids.Actors.Cluster;

/// <summary>
/// A node's PEM file: its certificate, its authority's certificate and its key. Whoever holds a certificate of that authority
/// belongs to the cluster. Host names are not compared, so one file serves behind any address.
/// </summary>
public sealed class NodeCertificate
{
    private const int ValidYears = 10;
    private static readonly OidCollection ServerAndClient = [new("1.3.6.1.5.5.7.3.1"), new("1.3.6.1.5.5.7.3.2")];
    private readonly X509Certificate2 authority;

    private NodeCertificate(X509Certificate2 own, X509Certificate2 authority)
    {
        Own = own;
        this.authority = authority;
    }

    internal X509Certificate2 Own { get; }

    /// <exception cref="CryptographicException">The text is no node's file, or its certificate is not valid today.</exception>
    public static NodeCertificate Read(string pem)
    {
        var all = new X509Certificate2Collection();
        all.ImportFromPem(pem);
        if (all.Count != 2)
            throw new CryptographicException($"it holds {all.Count} certificates, not a node's and then its authority's");

        // Windows cannot use a key for TLS straight from PEM.
        using var withKey = X509Certificate2.CreateFromPem(pem, pem);
        var node = new NodeCertificate(X509CertificateLoader.LoadPkcs12(withKey.Export(X509ContentType.Pkcs12), null), all[1]);
        return node.Refusal(node.Own) is { } refusal ? throw new CryptographicException(refusal) : node;
    }

    /// <summary>A new authority's certificate and key, as PEM.</summary>
    public static string NewAuthority(DateTimeOffset now)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = RequestFor($"microgrids authority {RandomNumberGenerator.GetHexString(8, lowercase: true)}", key, isAuthority: true);

        // A day's allowance for clocks that differ.
        using var certificate = request.CreateSelfSigned(now.AddDays(-1), now.AddYears(ValidYears));
        return $"{certificate.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}\n";
    }

    /// <summary>A new node's file, valid for as long as its authority.</summary>
    public static string Issue(string authorityPem, string name)
    {
        using var authority = X509Certificate2.CreateFromPem(authorityPem, authorityPem);
        if (!authority.Extensions.OfType<X509BasicConstraintsExtension>().Any(limits => limits.CertificateAuthority))
            throw new CryptographicException("its certificate is no authority's");
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = RequestFor(name, key, isAuthority: false);
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension(ServerAndClient, critical: false));
        using var certificate = request.Create(authority, authority.NotBefore, authority.NotAfter, RandomNumberGenerator.GetBytes(16));
        return $"{certificate.ExportCertificatePem()}\n{authority.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}\n";
    }

    /// <summary>Why a peer does not belong to the cluster, or null. The machine's own trusted authorities count for nothing.</summary>
    internal string? Refusal(X509Certificate2? peer)
    {
        if (peer is null)
            return "it showed no certificate";
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.Add(authority);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        if (chain.Build(peer))
            return null;
        return chain.ChainStatus.All(fault => fault.Status == X509ChainStatusFlags.NotTimeValid)
            ? $"the certificate {peer.Subject} holds only from {peer.NotBefore:yyyy-MM-dd} to {peer.NotAfter:yyyy-MM-dd}"
            : $"the certificate {peer.Subject} is not signed by this cluster's authority, {authority.Subject}";
    }

    private static CertificateRequest RequestFor(string name, ECDsa key, bool isAuthority)
    {
        var subject = new X500DistinguishedNameBuilder();
        subject.AddCommonName(name);
        var request = new CertificateRequest(subject.Build(), key, HashAlgorithmName.SHA256);
        var usage = isAuthority ? X509KeyUsageFlags.KeyCertSign : X509KeyUsageFlags.DigitalSignature;
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(isAuthority, isAuthority, 0, critical: true));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(usage, critical: true));
        return request;
    }
}
