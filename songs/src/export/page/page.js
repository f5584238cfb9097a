"use strict";

const byId = (id) => document.getElementById(id);
const [audio, play, seek, chart, roll, scroller] =
  ["audio", "play", "seek", "chart", "roll", "scroller"].map(byId);
const { barWidth, passages } = JSON.parse(byId("song").textContent);
const duration = passages.at(-1).end;
// A browser rounds the time that it seeks to, which must not land in the bar before.
const SLACK = 0.001;

const bars = passages.flatMap((passage) => {
  const length = (passage.end - passage.start) / passage.bars.length;
  return passage.bars.map((_, place) => (
    { passage, place, length, start: passage.start + place * length }
  ));
});
const barAt = (time) => bars.findLastIndex((bar) => bar.start <= time + SLACK);

function clock(time) {
  const seconds = Math.round(time);
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

function seekTo(time) {
  audio.currentTime = Math.min(Math.max(time, 0), duration);
  show();
}

/** Seeks to a place given in bars from the start, with a fraction. */
function seekToBar(position) {
  const index = Math.min(Math.max(Math.floor(position), 0), bars.length - 1);
  seekTo(bars[index].start + (position - index) * bars[index].length);
}

function toggle() {
  if (!audio.paused) return audio.pause();
  audio.play().catch((error) => {
    // A pause that overtakes the start is no fault.
    if (error.name !== "AbortError") throw error;
  });
}

let shownPassage;

// The buttons stay while their names change, so that the keyboard's focus is not lost.
const cells = Array.from({ length: 12 }, (_, place) => {
  const cell = chart.appendChild(document.createElement("button"));
  cell.append(document.createElement("span"), document.createElement("small"));
  cell.onclick = () => seekToBar(barAt(shownPassage.start) + place);
  return cell;
});

function showPassage(passage) {
  shownPassage = passage;
  byId("section").textContent = passage.name;
  for (const fact of ["key", "tempo", "scale", "notes"]) byId(fact).textContent = passage[fact];
  byId("leds").hidden = passage.leds.length === 0;
  cells.forEach((cell, place) => {
    const bar = passage.bars[place];
    cell.hidden = !bar;
    if (!bar) return;
    cell.firstChild.textContent = bar.chord;
    cell.lastChild.textContent = bar.degree;
    cell.setAttribute("aria-label", `Bar ${place + 1}: ${bar.chord}`);
  });
}

function showPlayhead(x) {
  byId("playhead").setAttribute("x", Math.min(x, bars.length * barWidth - 2));
  // Turning a page at a time keeps the notes still enough to read.
  const visible = scroller.clientWidth - byId("axis").getBoundingClientRect().width;
  if (x < scroller.scrollLeft - 1 || x > scroller.scrollLeft + visible) {
    scroller.scrollLeft = Math.floor(x / barWidth) * barWidth;
  }
}

function show() {
  const time = audio.currentTime;
  const index = barAt(time);
  const { passage, place, start, length } = bars[index];
  if (passage !== shownPassage) showPassage(passage);
  cells.forEach((cell, other) => {
    if (other === place) cell.setAttribute("aria-current", "true");
    else cell.removeAttribute("aria-current");
  });
  const lit = passage.leds.findLast(([from]) => from <= time + SLACK)?.[1] ?? 0;
  byId("leds").querySelectorAll("i").forEach((led, fromTop) => {
    led.classList.toggle("lit", Boolean(lit & (4 >> fromTop)));
  });
  showPlayhead((index + (time - start) / length) * barWidth);
  seek.value = time;
  seek.setAttribute("aria-valuetext", `${passage.name}, bar ${place + 1}`);
  byId("time").textContent = `${clock(time)} / ${clock(duration)}`;
}

let frame;

function follow() {
  cancelAnimationFrame(frame);
  show();
  if (!audio.paused) frame = requestAnimationFrame(follow);
}

audio.onplay = audio.onpause = () => {
  play.textContent = audio.paused ? "Play" : "Pause";
  follow();
};
audio.ontimeupdate = show;
play.onclick = toggle;
seek.max = duration;
seek.oninput = () => seekTo(seek.valueAsNumber);
roll.onclick = (event) => seekToBar((event.clientX - roll.getBoundingClientRect().left) / barWidth);

const keys = {
  " ": toggle,
  ArrowLeft: () => seekToBar(barAt(audio.currentTime) - 1),
  ArrowRight: () => seekToBar(barAt(audio.currentTime) + 1),
  Home: () => seekTo(0),
};
document.onkeydown = (event) => {
  const pressesButton = event.key === " " && event.target.matches("button");
  if (pressesButton || event.altKey || event.ctrlKey || event.metaKey || !keys[event.key]) return;
  event.preventDefault();
  keys[event.key]();
};

show();
