using System.Security.Cryptography;
using System.Text;

namespace Cutpoint.Deployments;

/// <summary>The names under which a deployment may have stored one patient or borrower.</summary>
internal static class SubjectNames
{
    /// <summary>For a patient of CDS Hooks. It tells one patient's cases from another's, so that no id of a patient is stored.</summary>
    public static string PseudonymOf(string patientId, Deployment deployment) =>
        Hashed(LogicalId(patientId), deployment);

    /// <summary>As it was given, and as a FHIR id. Release 1.2.0 kept p1 and Patient/p1 apart.</summary>
    public static string[] AllOf(string subject, Deployment deployment) =>
        [subject, PseudonymOf(subject, deployment), Hashed($"Patient/{LogicalId(subject)}", deployment)];

    /// <summary>The p1 of p1, of Patient/p1, and of a full address with a version.</summary>
    public static string LogicalId(string patientId) =>
        patientId.Split("/_history/")[0].Split('/') is [.., "Patient", var id] ? id : patientId;

    private static string Hashed(string patientId, Deployment deployment) =>
        Convert.ToHexStringLower(
            HKDF.DeriveKey(
                HashAlgorithmName.SHA256,
                deployment.Secret,
                16,
                info: Encoding.UTF8.GetBytes($"patient {patientId}")
            )
        );
}
