using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using Cutpoint.Core;
using Cutpoint.Core.Learning;

namespace Cutpoint.Features.Decisions;

/// <summary>What a rule says of one case: the same when it is asked and when it is audited.</summary>
/// <param name="Probability">In millionths, the chance that it had of a decision of 1.</param>
internal readonly record struct Answer(bool Decision, bool Exploratory, int Probability)
{
    public static Answer Of(Rule rule, int b, byte[] secret, string id, bool isShown = true)
    {
        // Advice that nobody sees cannot lead anyone to explore.
        if (!isShown)
            return new Answer(rule.Accepts(b), Exploratory: false, Probability: rule.Accepts(b) ? Millionths.One : 0);

        var probability = rule.Probability(b);
        var exploratory =
            !rule.Accepts(b) && probability > 0 && rule.Decide(b, Draw(secret, Encoding.UTF8.GetBytes(id)));
        return new Answer(Decision: rule.Accepts(b) || exploratory, Exploratory: exploratory, probability);
    }

    /// <summary>For an erased case, whose draw cannot be repeated: it stands if the rule could have given it.</summary>
    public static Answer AsDrawn(Rule rule, int b, bool wasExplored)
    {
        var exploratory = wasExplored && !rule.Accepts(b) && rule.Probability(b) > 0;
        return new Answer(rule.Accepts(b) || exploratory, exploratory, rule.Probability(b));
    }

    /// <summary>Whether to ask the person for h. The same case always gets the same.</summary>
    public static bool Asks(LearnerSettings settings, int b, Stakes stakes, byte[] secret, string id) =>
        settings.Asking.Covers(b, stakes, settings.Utility)
        // No text starts with this byte, so the draw is independent of any case's draw for exploring.
        || Draw(secret, [0xFF, .. Encoding.UTF8.GetBytes(id)]) < settings.Asking.Outside;

    /// <summary>The arm of a trial. A subject is drawn once for all time, so it changes arms only if the share passes it.</summary>
    public static bool IsShown(Stretch stretch, byte[] secret, string id, string? subject) =>
        stretch.ShowsAll
        || Draw(secret, [subject is null ? (byte)0xFE : (byte)0xFD, .. Encoding.UTF8.GetBytes(subject ?? id)])
            < stretch.ShowShare;

    /// <summary>
    /// Keyed by the deployment's secret, so an audit can repeat the draw and a caller cannot choose an id for it.
    /// </summary>
    private static int Draw(byte[] secret, byte[] message) =>
        (int)(BinaryPrimitives.ReadUInt64BigEndian(HMACSHA256.HashData(secret, message)) % Millionths.One);
}
