"use strict";

const element = (id) => document.getElementById(id);
const audio = element("audio");
let spans = []; // each stretch of the text that is spoken: its node and its times
let pending = null;

async function call(path, options = {}) {
  const token = element("token").value.trim();
  const headers = { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) };
  const response = await fetch(path, { ...options, headers });
  const answer = await response.json();
  element("unlock").hidden = response.status !== 401;
  if (response.status === 401) throw new Error(token ? "That token is wrong." : "");
  if (!response.ok) throw new Error(answer.error.message);
  return answer;
}

function complain(error) {
  if (error.name !== "AbortError") element("message").textContent = error.message;
}

async function load() {
  const { voices, presets, grammars } = await call("v1/voices");
  element("voice").replaceChildren(...voices.map(({ name }) => new Option(name, name)));
  element("preset").replaceChildren(...presets.map((name) => new Option(name, name)));
  element("grammars").replaceChildren(...grammars.map((name) => {
    const label = document.createElement("label");
    label.append(Object.assign(document.createElement("input"), { type: "checkbox", value: name, checked: true }), ` ${name}`);
    return label;
  }));
  element("message").textContent = "";
  element("form").hidden = false;
}

function show(text, timings) {
  const characters = Array.from(text); // the server counts code points, not UTF-16 units
  const spoken = element("spoken");
  let place = 0;
  spoken.replaceChildren();
  spans = timings.spans.map((span) => {
    const node = document.createElement("span");
    node.textContent = characters.slice(Math.max(place, span.start), span.end).join("");
    node.title = span.words.map((word) => word.text).join(" ");
    node.onclick = () => {
      audio.currentTime = span.start_time;
      audio.play().catch(complain);
    };
    spoken.append(characters.slice(place, span.start).join(""), node);
    place = Math.max(place, span.end);
    return { node, start: span.start_time, end: span.end_time };
  });
  spoken.append(characters.slice(place).join(""));
}

function highlight() {
  const time = audio.currentTime + 0.001; // a seek may land just short of a word's start
  const now = spans.find(({ start, end }) => start <= time && time < end)?.node;
  const before = document.querySelector(".now");
  if (now === before) return;
  before?.classList.remove("now");
  now?.classList.add("now");
  const box = element("spoken");
  if (now) box.scrollTop = now.offsetTop - box.offsetTop - box.clientHeight / 2;
}

function follow() {
  highlight();
  if (!audio.paused) requestAnimationFrame(follow);
}

async function speak() {
  pending?.abort();
  const mine = (pending = new AbortController());
  const request = {
    text: element("text").value,
    voice: element("voice").value,
    preset: element("preset").value,
    grammars: Array.from(document.querySelectorAll("#grammars :checked"), (box) => box.value),
    rate: element("rate").valueAsNumber,
    ssml: element("ssml").checked,
  };
  element("form").ariaBusy = "true";
  try {
    const answer = await call("v1/speak", { method: "POST", body: JSON.stringify(request), signal: mine.signal });
    const bytes = Uint8Array.from(atob(answer.audio), (character) => character.charCodeAt(0));
    URL.revokeObjectURL(audio.src);
    audio.src = element("save").href = URL.createObjectURL(new Blob([bytes], { type: answer.media_type }));
    show(request.text, answer.timings);
    element("message").textContent = answer.warnings.join("\n");
    element("result").hidden = false;
    await audio.play();
  } finally {
    if (pending === mine) element("form").ariaBusy = "false";
  }
}

for (const [id, action] of [["form", speak], ["unlock", load]]) {
  element(id).onsubmit = (event) => {
    event.preventDefault();
    action().catch(complain);
  };
}
element("text").onkeydown = (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) element("form").requestSubmit();
};
audio.onplay = follow;
audio.ontimeupdate = highlight;
load().catch(complain);
