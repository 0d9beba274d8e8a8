// Shows the break-even while the costs are typed. Every page also works without this.
for (const output of document.querySelectorAll("output.break-even")) {
  const worth = name => Number(output.form.elements[name].value.replace(",", ".") || NaN);
  const show = () => {
    const gain = worth("truePositive") - worth("falseNegative");
    const loss = worth("trueNegative") - worth("falsePositive");
    const { act, yes, no } = output.dataset;
    output.textContent = gain > 0 && loss > 0
      ? `Break-even: “${act}” pays when the chance of “${yes}” is above ${+(100 * loss / (gain + loss)).toFixed(1)}%.`
      : `No break-even: “${act}” must be the better choice when the outcome is “${yes}”, and the worse when it is “${no}”.`;
  };
  output.form.addEventListener("input", show);
  show();
}

// A browser cannot point at a field that is folded away.
document.addEventListener("invalid", event => event.target.closest("details")?.setAttribute("open", ""), true);

// A double click sends a form once. Otherwise the answer to the first, such as a new key, would never be shown.
for (const form of document.querySelectorAll("form[method=post]")) {
  let sentAt = -Infinity;
  form.addEventListener("submit", event => {
    if (event.timeStamp - sentAt < 1000) event.preventDefault();
    else sentAt = event.timeStamp;
  });
}

// A case's page tells the page that frames it what was answered. Only a listed origin receives the message.
for (const { dataset } of window.parent === window ? [] : document.querySelectorAll("[data-result]")) {
  for (const origin of dataset.origins.split(" ").filter(Boolean)) {
    window.parent.postMessage(JSON.parse(dataset.result), origin);
  }
}
