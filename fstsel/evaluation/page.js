"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const trials = new Map(data.trials.map((trial) => [trial.id, trial]));
const GRADES = ["Bad", "Poor", "Fair", "Good", "Excellent"];
const IMPAIRMENTS = ["Very annoying", "Annoying", "Slightly annoying", "Audible, but not annoying", "Inaudible"];
const INSTRUCTIONS = {
  dmos:
    "In each you hear a reference and then a sample of the same sentence, and grade how much worse the sample is, " +
    "from 5 (no degradation can be heard) to 1 (it is very annoying).",
  joins:
    "In each you hear under a second of speech, which may be two pieces joined near its middle. Grade the join " +
    "from 5 (inaudible) to 1 (very annoying). The words are cut off and need not make sense: judge only the sound.",
  ab: "In each you hear two versions of a sentence, and choose between them.",
  mos: "In each you hear one sentence, and grade it from 1 (bad) to 5 (excellent).",
  mushra:
    "In each you hear a reference and several versions of it, and score each version from 0 to 100. " +
    "One version is the reference itself: give that 100.",
};
const letter = (place) => String.fromCharCode(65 + place);

function html(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function complain(message) {
  Object.assign(byId("trouble"), { hidden: false, textContent: message });
}

// The listener's progress, which the browser keeps.

const STORE = `listening-${data.head.test}`;
let state = null;
try {
  state = JSON.parse(localStorage.getItem(STORE));
} catch {
  // `keep` says so, once there is something to lose.
}

function keep() {
  try {
    localStorage.setItem(STORE, JSON.stringify(state));
  } catch {
    complain("This browser cannot keep your progress. Do not close or reload the page before you save your answers.");
  }
}

function shuffled(items) {
  const order = [...items];
  for (let place = order.length - 1; place > 0; place--) {
    const other = Math.floor(Math.random() * (place + 1));
    [order[place], order[other]] = [order[other], order[place]];
  }
  return order;
}

// In rounds that have each sentence once, so that its versions lie apart.
function newOrder() {
  const rounds = [];
  const seen = new Map();
  for (const trial of shuffled(data.trials)) {
    const round = seen.get(trial.group) ?? 0;
    seen.set(trial.group, round + 1);
    (rounds[round] ??= []).push(trial);
  }
  const order = [];
  for (const round of rounds.map(shuffled)) {
    if (round[0].group === order.at(-1)?.group) round.reverse();
    order.push(...round);
  }
  return order.map((trial) => ({ id: trial.id, sounds: shuffled(trial.sounds) }));
}

const newDraft = () => ({ heard: [], scores: {} });
const answered = () => Object.keys(state.answers).length;
const current = () => state.order[answered()];

// Playing

const player = html("audio");
document.body.append(player);
let playing = null;
let shownAt = 0;

function stop() {
  player.pause();
  playing = null;
}

function hear(sound) {
  if (!state.draft.heard.includes(sound)) state.draft.heard.push(sound);
  keep();
}

function toggle(sound) {
  const wasPlaying = playing === sound;
  stop();
  if (!wasPlaying) {
    playing = sound;
    player.src = `audio/${sound}.wav`;
    player.play().catch(() => {}); // a switch to another sound rejects it; a real failure comes as an event
  }
  refresh();
}

// MUSHRA's listeners switch back and forth, so there a sound need only be begun.
player.onplaying = () => {
  if (data.kind === "mushra" && playing) hear(playing);
  if (playing) refresh();
};
player.onended = () => {
  if (!playing) return;
  hear(playing);
  stop();
  refresh();
};
player.onerror = () => {
  complain("A sound cannot be played. Unpack the whole test, so that the folder named audio lies beside this page.");
  stop();
  refresh();
};

function playButton(sound, label) {
  return html("button", { className: "play", value: sound, onclick: () => toggle(sound) }, label);
}

// A trial

function score(scores) {
  Object.assign(state.draft.scores, scores);
  keep();
  refresh();
}

function choice(label, scores) {
  const checked = Object.entries(scores).every(([sound, value]) => state.draft.scores[sound] === value);
  const radio = html("input", { type: "radio", name: "choice", checked, onchange: () => score(scores) });
  return html("label", { className: "choice" }, radio, label);
}

function sliderRow(sound, place) {
  const slider = html("input", { type: "range", name: sound, ariaLabel: `Score of ${letter(place)}` });
  slider.value = state.draft.scores[sound] ?? 50;
  slider.oninput = slider.onclick = () => score({ [sound]: slider.valueAsNumber }); // a click may leave it at 50
  return html("div", { className: "row" }, playButton(sound, letter(place)), slider, html("output"));
}

function grades(sound, names) {
  return names.map((name, place) => choice(`${place + 1} ${name}`, { [sound]: place + 1 })).reverse();
}

const LAYOUTS = {
  ab: ([a, b]) => ({
    sounds: [playButton(a, "A"), playButton(b, "B")],
    choices: [["A", 1], ["No preference", 0.5], ["B", 0]].map(([label, vote]) => choice(label, { [a]: vote, [b]: 1 - vote })),
  }),
  mos: ([sound]) => ({
    sounds: [playButton(sound, "Play")],
    choices: grades(sound, GRADES),
  }),
  dmos: ([sound], reference) => ({
    sounds: [playButton(reference, "Reference"), playButton(sound, "Sample")],
    choices: grades(sound, IMPAIRMENTS),
  }),
  joins: ([sound]) => ({ sounds: [playButton(sound, "Play")], choices: grades(sound, IMPAIRMENTS) }),
  mushra: (sounds, reference) => ({
    sounds: [
      playButton(reference, "Reference"),
      html("div", { className: "row" }, html("div", { className: "bands" }, ...GRADES.map((grade) => html("span", {}, grade)))),
      ...sounds.map(sliderRow),
    ],
    choices: [],
  }),
};

const hasHeardAll = () => current().sounds.every((sound) => state.draft.heard.includes(sound));
const awaitsReference = () => data.kind === "dmos" && !state.draft.heard.includes(trials.get(current().id).reference);

function stillToDo() {
  const { id, sounds } = current();
  const { heard, scores } = state.draft;
  const scored = sounds.every((sound) => sound in scores);
  if (data.kind === "mushra") {
    if (!heard.includes(trials.get(id).reference)) return "Play the reference.";
    return scored ? "" : "Play each version, and score it.";
  }
  if (awaitsReference()) return "Play the reference to the end.";
  if (data.kind === "dmos" && !hasHeardAll()) return "Play the sample to the end.";
  if (!hasHeardAll()) return sounds.length > 1 ? "Play both to the end." : "Play it to the end.";
  return scored ? "" : "Choose an answer.";
}

function refresh() {
  const { heard, scores } = state.draft;
  for (const button of document.querySelectorAll(".play")) {
    button.setAttribute("aria-pressed", button.value === playing);
    button.disabled = awaitsReference() && current().sounds.includes(button.value);
  }
  for (const radio of document.querySelectorAll("[type=radio]")) radio.disabled = !hasHeardAll();
  for (const slider of document.querySelectorAll("[type=range]")) {
    slider.disabled = !heard.includes(slider.name);
    slider.nextSibling.textContent = scores[slider.name] ?? "–";
  }
  byId("hint").textContent = stillToDo();
  byId("next").disabled = Boolean(stillToDo());
}

function show() {
  const screen = !state ? "welcome" : current() ? "trial" : "end";
  for (const id of ["welcome", "trial", "end"]) byId(id).hidden = id !== screen;
  if (screen !== "trial") return;
  const { sounds, choices } = LAYOUTS[data.kind](current().sounds, trials.get(current().id).reference);
  byId("sounds").replaceChildren(...sounds);
  byId("choices").replaceChildren(...choices);
  byId("choices").hidden = !choices.length;
  byId("place").textContent = `Trial ${answered() + 1} of ${trials.size}`;
  Object.assign(byId("progress"), { max: trials.size, value: answered() });
  byId("save-early").hidden = !answered();
  byId("question").focus();
  shownAt = performance.now();
  refresh();
}

function save() {
  const { listener, name, answers } = state;
  const file = new Blob([JSON.stringify({ ...data.head, listener, name, answers }, null, 1)], { type: "application/json" });
  html("a", { href: URL.createObjectURL(file), download: `answers-${listener.slice(0, 8)}.json` }).click();
}

byId("welcome").onsubmit = (event) => {
  event.preventDefault();
  const listener = Array.from(crypto.getRandomValues(new Uint8Array(8)), (byte) => byte.toString(16).padStart(2, "0")).join("");
  state = { listener, name: byId("name").value.trim(), order: newOrder(), answers: {}, draft: newDraft() };
  keep();
  show();
};
byId("next").onclick = () => {
  stop();
  const seconds = Math.round((performance.now() - shownAt) / 100) / 10;
  state.answers[current().id] = { shown: current().sounds, scores: state.draft.scores, seconds };
  state.draft = newDraft();
  keep();
  show();
};
byId("again").onclick = () => {
  if (!confirm("This erases the answers kept in this browser. Have you saved them?")) return;
  state = null;
  byId("name").value = "";
  keep();
  show();
};
byId("save").onclick = byId("save-early").onclick = save;

document.body.className = data.kind;
byId("question").textContent = data.question;
byId("instructions").textContent = `There ${trials.size > 1 ? `are ${trials.size} trials` : "is one trial"}. ${INSTRUCTIONS[data.kind]}`;
show();
