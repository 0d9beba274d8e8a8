using System.Buffers.Text;
using System.Security.Cryptography;
using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.CaseLinks;

/// <summary>
/// All that a link knows of its case. The link carries it encrypted under the deployment's secret, so nothing is stored
/// until the person answers, and every replica can read it.
/// </summary>
/// <param name="B">In millionths.</param>
/// <param name="Groups">As <see cref="CaseGroups"/> keeps them.</param>
/// <param name="MadeBy">The caller who asked for the link.</param>
internal sealed record LinkedCase(string Id, int B, string? Subject, string? Groups, string MadeBy, long ExpiresAt)
{
    private const int SaltBytes = 16;
    private const int TagBytes = 16;
    private const int StakesBytes = 16;

    // Each link has a key of its own, so the nonce need not vary.
    private static readonly byte[] Nonce = new byte[12];

    public Stakes Stakes { get; init; }

    /// <summary>False if it goes straight to the advice.</summary>
    public bool Asks { get; init; } = true;

    /// <summary>Whose score b is, as in <see cref="Interaction.Model"/>.</summary>
    public int Model { get; init; }

    public IReadOnlyList<OtherScore> Scores { get; init; } = [];

    /// <summary>Null if the token was altered, or is another deployment's.</summary>
    public static LinkedCase? Decrypt(string token, byte[] secret)
    {
        if (!Base64Url.IsValid(token, out var length) || length < SaltBytes + TagBytes)
            return null;

        var bytes = Base64Url.DecodeFromChars(token).AsSpan();
        var plain = new byte[bytes.Length - SaltBytes - TagBytes];
        using var cipher = CipherOf(secret, bytes[..SaltBytes]);
        try
        {
            cipher.Decrypt(Nonce, bytes[SaltBytes..^TagBytes], bytes[^TagBytes..], plain);
        }
        catch (AuthenticationTagMismatchException)
        {
            return null;
        }

        using var reader = new BinaryReader(new MemoryStream(plain));
        string? Optional() => reader.ReadString() is { Length: > 0 } text ? text : null;
        bool HasMore() => reader.BaseStream.Position < plain.Length;
        OtherScore Score(int _) => new(reader.ReadString(), reader.ReadInt32());
        return new LinkedCase(
            Id: reader.ReadString(),
            B: reader.ReadInt32(),
            Subject: Optional(),
            Groups: Optional(),
            MadeBy: reader.ReadString(),
            ExpiresAt: reader.ReadInt64()
        )
        {
            Stakes =
                reader.BaseStream.Position + StakesBytes <= plain.Length
                    ? new(reader.ReadInt64(), reader.ReadInt64())
                    : default,
            Asks = !HasMore() || reader.ReadBoolean(),
            Model = HasMore() ? reader.ReadInt32() : 0,
            Scores = HasMore() ? [.. Enumerable.Range(0, reader.ReadByte()).Select(Score)] : [],
        };
    }

    /// <summary>Numbers take a fixed width, so that the length of a link says nothing of b.</summary>
    public string Encrypt(byte[] secret)
    {
        var plain = new MemoryStream();
        using var writer = new BinaryWriter(plain);
        writer.Write(Id);
        writer.Write(B);
        writer.Write(Subject ?? "");
        writer.Write(Groups ?? "");
        writer.Write(MadeBy);
        writer.Write(ExpiresAt);

        // Each part is left out if nothing after it is needed, so that the links of earlier releases still read.
        var hasModels = Model > 0 || Scores.Count > 0;
        if (Stakes.AreGiven || hasModels)
        {
            writer.Write(Stakes.Gain);
            writer.Write(Stakes.Loss);
        }
        if (!Asks || hasModels)
            writer.Write(Asks);
        if (hasModels)
        {
            writer.Write(Model);
            writer.Write((byte)Scores.Count);
            foreach (var score in Scores)
            {
                writer.Write(score.Model);
                writer.Write(score.B);
            }
        }

        var bytes = new byte[SaltBytes + plain.Length + TagBytes].AsSpan();
        RandomNumberGenerator.Fill(bytes[..SaltBytes]);
        using var cipher = CipherOf(secret, bytes[..SaltBytes]);
        cipher.Encrypt(Nonce, plain.ToArray(), bytes[SaltBytes..^TagBytes], bytes[^TagBytes..]);
        return Base64Url.EncodeToString(bytes);
    }

    private static AesGcm CipherOf(byte[] secret, ReadOnlySpan<byte> salt)
    {
        Span<byte> key = stackalloc byte[32];
        HKDF.DeriveKey(HashAlgorithmName.SHA256, secret, key, salt, "case link"u8);
        return new AesGcm(key, TagBytes);
    }
}
