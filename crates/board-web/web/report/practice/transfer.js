// Taking the progress to another device, as a file.

import { element } from "../../common/dom.js";
import { Progress } from "./progress.js";

/** A hundred thousand exercises take about a quarter of that. */
const MAX_BYTES = 20_000_000;

/** @type {(onLoaded: () => void) => HTMLElement} */
export function transferView(onLoaded) {
  const status = element("p", { id: "transfer-status", role: "status" });
  const input = element("input", { id: "progress-file", type: "file", hidden: true });
  input.onchange = async () => {
    const [file] = input.files ?? [];
    if (!file) return;
    const problem = await loadFile(file);
    input.value = "";
    status.className = problem ? "mistake" : "best";
    status.textContent = problem ?? "The progress in the file has been added.";
    if (!problem) onLoaded();
  };
  const saveButton = element(
    "button",
    { id: "save-progress", className: "link", onclick: saveFile },
    "Save progress to a file",
  );
  const loadButton = element(
    "button",
    { className: "link", onclick: () => input.click() },
    "Load progress",
  );
  return element("div", "transfer", saveButton, " · ", loadButton, input, status);
}

function saveFile() {
  const href = URL.createObjectURL(new Blob([new Progress().text()], { type: "application/json" }));
  element("a", { href, download: "rookery-progress.json" }).click();
}

/** @type {(file: File) => Promise<string | null>} It gives what is wrong with the file. */
async function loadFile(file) {
  if (file.size > MAX_BYTES) return "That file is too large to be saved progress.";
  const buffer = await file.arrayBuffer().catch(() => null);
  if (!buffer) return "That file cannot be read.";
  // The text is ASCII. So without a byte order mark and the zeros of UTF-16, any encoding gives it.
  const ascii = new Uint8Array(buffer).filter((byte) => byte > 0 && byte < 128);
  return new Progress().add(new TextDecoder().decode(ascii));
}
