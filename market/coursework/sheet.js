// The form on a student's sheet. forms.py describes its fields, and answer_line.py its line.
"use strict";

const handIn = document.querySelector("#hand-in");
const lineBox = document.querySelector("#line");
const progress = document.querySelector("#progress");
const done = document.querySelector("#done");
const questions = [...document.querySelectorAll(".question")];
const lineStart = handIn.dataset.start;

const fieldsOf = (question) => [...question.querySelectorAll("fieldset")];
const controlsOf = (field) => [...field.querySelectorAll("select, input")];
const valueOf = (control) => (control.type === "checkbox" ? control.checked : control.value.trim());
const isFilled = (field) => controlsOf(field).some(valueOf);

// From the fields to the line

function numberIn(box) {
  const text = valueOf(box).replace(",", ".").replace(/^\./, "0.");
  return /^\d{1,9}(\.\d{1,9})?$/.test(text) ? text : null;
}

function wordsOf(field) {
  const controls = controlsOf(field);
  const filled = controls.filter(valueOf);
  switch (field.dataset.kind) {
    case "pairs":
      return filled.map((menu) => `${menu.dataset.label}-${menu.value}`);
    case "people":
      return filled.map((box) => box.dataset.label);
    case "ranking":
      return filled.map((menu) => menu.value);
    default:
      return controls.map((box) => (valueOf(box) ? (numberIn(box) ?? "x") : ""));
  }
}

function crc32(text) {
  let crc = -1;
  for (const character of text) {
    crc ^= character.charCodeAt(0);
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return (~crc >>> 0).toString(16).padStart(8, "0");
}

// An empty matching counts for nothing, so the same answers always give the same line.
function fieldsThatCount(question) {
  const fields = fieldsOf(question);
  return question.querySelector(".add") ? fields.filter(isFilled) : fields;
}

function answerLine() {
  let line = lineStart;
  for (const question of questions) {
    const parts = fieldsThatCount(question).map((field) => wordsOf(field).join(","));
    line += `${question.dataset.number}:${parts.join(";")}/`;
  }
  return `${line}check-${crc32(line)}`;
}

// What no answer could be. None of this knows what the right one is.

function overfilled(field) {
  const chosen = controlsOf(field).map((menu) => menu.selectedOptions[0]);
  const faults = new Set();
  for (const option of chosen) {
    const times = chosen.filter((other) => other.value === option.value).length;
    const places = Number(option.dataset.places ?? Infinity);
    if (times > places) {
      const limit = places === 1 ? "only once" : `only ${places} times`;
      faults.add(`${option.value} is chosen ${times} times, and can be chosen ${limit}.`);
    }
  }
  return [...faults];
}

function faultsOf(field) {
  const filled = controlsOf(field).filter(valueOf);
  if (field.dataset.kind === "people") {
    const isBoth = filled.length > 1 && wordsOf(field).includes("nobody");
    return isBoth ? ["Tick names or nobody, not both."] : [];
  }
  if (field.dataset.kind !== "numbers") return overfilled(field);
  const isWhole = "whole" in field.dataset;
  const needed = isWhole ? "a whole number" : "a number";
  return filled
    .filter((box) => numberIn(box) === null || (isWhole && numberIn(box) % 1 !== 0))
    .map((box) => `${box.dataset.label}: write ${needed}, 0 or more.`);
}

function faultsIn(question) {
  const fields = fieldsThatCount(question);
  const faults = fields.flatMap(faultsOf);
  const matchings = fields.map((field) => wordsOf(field).join());
  if (question.querySelector(".add") && new Set(matchings).size < matchings.length) {
    faults.push("Two of the matchings are the same.");
  }
  return [...new Set(faults)];
}

function isComplete(question) {
  const fields = fieldsThatCount(question);
  const needsAll = (field) => ["pairs", "numbers"].includes(field.dataset.kind);
  const isDone = (field) => (needsAll(field) ? controlsOf(field).every(valueOf) : isFilled(field));
  return fields.length > 0 && fields.every(isDone);
}

// More matchings

function addMatching(question) {
  const first = question.querySelector("fieldset");
  const field = first.cloneNode(true);
  field.querySelector("legend").textContent = `Matching ${fieldsOf(question).length + 1}`;
  controlsOf(field).forEach((menu) => (menu.value = ""));
  question.querySelector(".add").before(field);
  return field;
}

// The draft. A browser may refuse to keep one, as when site data is blocked.

function warnOfNoDraft() {
  const note = document.querySelector("#draft");
  setText(note, "This browser keeps no draft. Stay on the page until you have saved your answers.");
  note.className = "impossible";
}

function keepDraft() {
  const values = (field) => controlsOf(field).map(valueOf);
  const draft = questions.map((question) => fieldsOf(question).map(values));
  try {
    localStorage.setItem(lineStart, JSON.stringify(draft));
  } catch {
    warnOfNoDraft();
  }
}

function readDraft() {
  try {
    return JSON.parse(localStorage.getItem(lineStart)) ?? [];
  } catch {
    warnOfNoDraft();
    return [];
  }
}

function restore(question, draft) {
  draft.forEach((values, index) => {
    const field = fieldsOf(question)[index] ?? addMatching(question);
    controlsOf(field).forEach((control, place) => {
      control[control.type === "checkbox" ? "checked" : "value"] = values[place];
    });
  });
}

function restoreDraft() {
  readDraft().forEach((draft, index) => restore(questions[index], draft));
  showChange();
}

async function openDraft() {
  // Chromium silently cuts a page off from localStorage if it asks, or even listens, before the
  // browser has registered the page. IndexedDB answers only after that.
  try {
    await indexedDB.databases();
  } catch {
    // A browser without it may still keep a draft.
  }
  restoreDraft();
  window.addEventListener("storage", (event) => {
    if (event.key === lineStart) restoreDraft(); // the same sheet, changed in another tab
  });
}

// The page

function setText(element, text) {
  if (element.textContent !== text) element.textContent = text; // or a screen reader repeats it
}

function show() {
  const numbers = (some) => some.map((question) => question.dataset.number).join(", ");
  for (const question of questions) {
    setText(question.querySelector(".impossible"), faultsIn(question).join(" "));
  }
  const unfinished = questions.filter((question) => !isComplete(question));
  const impossible = questions.filter((question) => faultsIn(question).length);
  const notes = [];
  if (unfinished.length) notes.push(`Not finished: ${numbers(unfinished)}.`);
  if (impossible.length) notes.push(`Needs correcting: ${numbers(impossible)}.`);
  setText(progress, notes.join(" ") || "Every question has an answer.");
  lineBox.value = answerLine();
  document.querySelector("#printed-line").textContent = lineBox.value;
}

function showChange() {
  if (done.textContent) setText(done, "Your answers have changed, so save or copy them again.");
  show();
}

function save() {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([answerLine() + "\n"], { type: "text/plain" }));
  link.download = handIn.dataset.file;
  link.click();
  setText(done, "Look for the file among your downloads. It still has to be handed in.");
}

async function copy() {
  lineBox.select();
  try {
    await navigator.clipboard.writeText(lineBox.value);
    setText(done, "Copied. Now paste it where you hand in.");
  } catch {
    setText(done, "The line is selected. Copy it, and paste it where you hand in.");
  }
}

const restored = openDraft();
document.addEventListener("input", () => {
  restored.then(keepDraft); // or an early change would replace the draft that is yet to be read
  showChange();
});
for (const button of document.querySelectorAll(".add")) {
  const add = () => controlsOf(addMatching(button.closest(".question")))[0].focus();
  button.addEventListener("click", add);
}
document.querySelector("#save").addEventListener("click", save);
document.querySelector("#copy").addEventListener("click", copy);

show();
