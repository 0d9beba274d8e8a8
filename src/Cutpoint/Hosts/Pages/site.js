// Shows the break-even while the costs are typed. Every page also works without this.
for (const output of document.querySelectorAll("output.break-even")) {
  const worth = name => output.form.elements[name].valueAsNumber;
  const show = () => {
    const gain = worth("truePositive") - worth("falseNegative");
    const loss = worth("trueNegative") - worth("falsePositive");
    output.textContent = gain > 0 && loss > 0
      ? `Break-even: acting pays when the chance of yes is above ${+(100 * loss / (gain + loss)).toFixed(1)}%.`
      : "No break-even: acting must be worth more than not acting when the outcome is yes, and less when it is no.";
  };
  output.closest("fieldset").addEventListener("input", show);
  show();
}
