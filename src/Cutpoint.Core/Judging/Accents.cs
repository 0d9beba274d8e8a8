using System.Text;

namespace Cutpoint.Core.Judging;

/// <summary>
/// Joins a letter and its combining accent, as Unicode's form NFC does for Latin, Greek and Cyrillic capitals. The
/// runtime does not normalise without ICU, which Cutpoint runs without.
/// </summary>
internal static class Accents
{
    /// <summary>By accent, pairs of a letter and that letter with it.</summary>
    private static readonly Dictionary<char, string> Pairs = new()
    {
        ['\u0300'] = "AÀEÈIÌOÒUÙÜǛNǸЕЀИЍĒḔŌṐWẀÂẦĂẰÊỀÔỒƠỜƯỪYỲ",
        ['\u0301'] = "AÁEÉIÍOÓUÚYÝCĆLĹNŃRŔSŚZŹÜǗGǴÅǺÆǼØǾΑΆΕΈΗΉΙΊΟΌΥΎΩΏГЃКЌÇḈĒḖÏḮKḰMḾÕṌŌṒPṔŨṸWẂÂẤĂẮÊẾÔỐƠỚƯỨ",
        ['\u0302'] = "AÂEÊIÎOÔUÛCĈGĜHĤJĴSŜWŴYŶZẐẠẬẸỆỌỘ",
        ['\u0303'] = "AÃNÑOÕIĨUŨVṼÂẪĂẴEẼÊỄÔỖƠỠƯỮYỸ",
        ['\u0304'] = "AĀEĒIĪOŌUŪÜǕÄǞȦǠÆǢǪǬÖȪÕȬȮȰYȲGḠḶḸṚṜ",
        ['\u0306'] = "AĂEĔGĞIĬOŎUŬУЎИЙȨḜẠẶ",
        ['\u0307'] = "CĊEĖGĠIİZŻAȦOȮBḂDḊFḞHḢMṀNṄPṖRṘSṠŚṤŠṦṢṨTṪWẆXẊYẎ",
        ['\u0308'] = "AÄEËIÏOÖUÜYŸΙΪΥΫЕЁІЇHḦÕṎŪṺWẄXẌ",
        ['\u0309'] = "AẢÂẨĂẲEẺÊỂIỈOỎÔỔƠỞUỦƯỬYỶ",
        ['\u030A'] = "AÅUŮ",
        ['\u030B'] = "OŐUŰ",
        ['\u030C'] = "CČDĎEĚLĽNŇRŘSŠTŤZŽAǍIǏOǑUǓÜǙGǦKǨƷǮHȞ",
        ['\u030F'] = "AȀEȄIȈOȌRȐUȔ",
        ['\u0311'] = "AȂEȆIȊOȎRȒUȖ",
        ['\u031B'] = "OƠUƯ",
        ['\u0323'] = "BḄDḌHḤKḲLḶMṂNṆRṚSṢTṬVṾWẈZẒAẠEẸIỊOỌƠỢUỤƯỰYỴ",
        ['\u0324'] = "UṲ",
        ['\u0325'] = "AḀ",
        ['\u0326'] = "SȘTȚ",
        ['\u0327'] = "CÇGĢKĶLĻNŅRŖSŞTŢEȨDḐHḨ",
        ['\u0328'] = "AĄEĘIĮUŲOǪ",
        ['\u032D'] = "DḒEḘLḼNṊTṰUṶ",
        ['\u032E'] = "HḪ",
        ['\u0330'] = "EḚIḬUṴ",
        ['\u0331'] = "BḆDḎKḴLḺNṈRṞTṮZẔ",
    };

    public static string Composed(string capitals)
    {
        var composed = new StringBuilder(capitals.Length);
        foreach (var each in capitals)
        {
            var index =
                composed.Length > 0 && Pairs.TryGetValue(each, out var pairs) ? IndexOfLetter(pairs, composed[^1]) : -1;
            if (index < 0)
                composed.Append(each);
            else
                composed[^1] = Pairs[each][index + 1];
        }
        return composed.ToString();
    }

    private static int IndexOfLetter(string pairs, char letter) =>
        pairs.IndexOf(letter) is var index && index % 2 == 0 ? index : -1;
}
