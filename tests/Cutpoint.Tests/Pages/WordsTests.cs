using Cutpoint.Core;
using Cutpoint.Hosts.Pages.Wording;

namespace Cutpoint.Tests.Pages;

public class WordsTests
{
    [Theory]
    [InlineData(0.771999, "act if the model says 77.2% or more")]
    [InlineData(0.8, "act if the model says more than 80%")]
    [InlineData(0.520968, "act if the model says more than about 52.1%")]
    [InlineData(0.000342, "act if the model says more than about 0.034%")]
    [InlineData(0.999871, "act if the model says more than about 99.987%")]
    [InlineData(-0.000001, "always act, whatever the model says")]
    [InlineData(1, "never act, whatever the model says")]
    public void A_rule_is_said_as_a_person_would(double threshold, string sentence) =>
        Assert.Equal(sentence, Say.Plain.Rule(threshold));

    [Theory]
    [InlineData("Treat", "treat")]
    [InlineData("ICU transfer", "ICU transfer")]
    [InlineData("X-ray", "X-ray")]
    public void A_word_loses_its_capital_in_a_sentence_unless_it_is_an_abbreviation(string word, string expected) =>
        Assert.Equal(expected, Words.Small(word));

    [Fact]
    public void Rounding_never_contradicts_a_decision()
    {
        var random = new Random(0);
        for (var trial = 0; trial < 20_000; trial++)
        {
            var threshold = random.Next(trial % 3 == 0 ? 100 : 1_000_000);
            var b = Math.Clamp(threshold + (random.Next(-3, 4) * (int)Math.Pow(10, random.Next(4))), 0, 1_000_000);

            var shown = Words.Apart(b / 1e6, threshold / 1e6);

            static decimal Read(string percent) => decimal.Parse(percent.TrimEnd('%'), null);
            Assert.True((Read(shown.B) > Read(shown.Threshold)) == (b > threshold), $"{b} and {threshold} as {shown}");
        }
    }

    [Fact]
    public void A_warning_stored_as_finished_English_is_put_in_the_teams_words() =>
        Assert.Equal(
            "Outcomes “Defaulted” come sooner, and outcomes “Repaid” are rarer at 0.5: 3 EUR per 1,000 cases decided “Grant”.",
            new Say(new("Grant", "Decline", "Repaid", "Defaulted", "the grade", "EUR")).Filled(
                "Outcomes of 0 come sooner, and outcomes of 1 are rarer at 0.5: 3 in utility per 1,000 cases acted on."
            )
        );

    [Fact]
    public void A_template_takes_the_teams_words_in_its_slots_and_nowhere_else()
    {
        var template = $"The level “acted on” has outcomes {Slots.OfOutcome(false)} among the cases {Slots.ActedOn}.";
        var say = new Say(new("Grant", "Decline", "Repaid", "Defaulted", "the grade", "EUR"));

        Assert.Equal(
            "The level “acted on” has outcomes “Defaulted” among the cases given “Grant”.",
            say.Filled(template)
        );
        Assert.Equal("The level “acted on” has outcomes of 0 among the cases acted on.", Slots.Plain(template));
    }
}
