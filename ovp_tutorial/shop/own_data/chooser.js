// Sends the chosen file to the kernel in pieces, since Jupyter drops any message over 10 MiB.
const PIECE_BYTES = 2_000_000;

function render({ model, el }) {
  const input = Object.assign(document.createElement("input"), { type: "file", hidden: true });
  const button = Object.assign(document.createElement("button"), {
    type: "button",
    className: "jupyter-button widget-button",
    textContent: "Choose a file",
  });
  const name = document.createElement("span");
  name.style.marginLeft = "0.7em";
  el.append(input, button, name);

  button.addEventListener("click", () => input.click());
  input.addEventListener("change", async () => {
    const [file] = input.files;
    if (!file) return;
    // Otherwise the same file, corrected and chosen again, would count as no change.
    input.value = "";
    name.textContent = file.name;
    button.disabled = true;
    try {
      model.send({ step: "start", size: file.size });
      if (file.size > model.get("most_bytes")) return;
      for (let start = 0; start < file.size; start += PIECE_BYTES) {
        const piece = await file.slice(start, start + PIECE_BYTES).arrayBuffer();
        model.send({ step: "piece" }, undefined, [piece]);
      }
      model.send({ step: "end" });
    } catch {
      model.send({ step: "end" });
    } finally {
      button.disabled = false;
    }
  });
}

export default { render };
