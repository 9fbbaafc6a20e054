// Plays stretches of the paths' audio, cut to the sample, one at a time.

const FADE_SECONDS = 0.005; // so that the edge of an excerpt is not heard as a join
const player = { context: null, buffers: new Map(), current: null };

function decoded(path) {
  if (!player.buffers.has(path)) {
    const bytes = Uint8Array.from(atob(path.audio), (character) => character.charCodeAt(0));
    player.buffers.set(path, player.context.decodeAudioData(bytes.buffer));
  }
  return player.buffers.get(path);
}

function stopPlaying() {
  player.current?.source?.stop();
  player.current?.control.classList.remove("playing");
  player.current = null;
  movePlayhead(null);
}

async function play(control, path, from, to) {
  const wasPlaying = player.current?.control === control;
  stopPlaying();
  if (wasPlaying) return;
  const context = (player.context ??= new AudioContext());
  const current = (player.current = { control });
  const [buffer] = await Promise.all([decoded(path), context.resume()]);
  if (player.current !== current) return;

  const start = Math.max(from, 0), seconds = Math.min(to, buffer.duration) - start, began = context.currentTime;
  const fader = new GainNode(context);
  fader.gain.setValueAtTime(0, began).linearRampToValueAtTime(1, began + FADE_SECONDS);
  fader.gain.setValueAtTime(1, began + Math.max(seconds - FADE_SECONDS, FADE_SECONDS));
  fader.gain.linearRampToValueAtTime(0, began + Math.max(seconds, 2 * FADE_SECONDS));
  current.source = new AudioBufferSourceNode(context, { buffer });
  current.source.connect(fader).connect(context.destination);
  current.source.onended = () => player.current === current && stopPlaying();
  current.source.start(began, start, seconds);
  control.classList.add("playing");

  (function follow() {
    if (player.current !== current || path !== best) return;
    movePlayhead(start + context.currentTime - began);
    requestAnimationFrame(follow);
  })();
}

function playButton(purpose, path, from, to, ...text) {
  const onclick = (event) => play(event.currentTarget, path, from, to);
  return html("button", { class: "play", title: purpose, "aria-label": purpose, onclick }, text);
}
