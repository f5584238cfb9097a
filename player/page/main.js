/** Ties the engine, the speaker, the chart and the controls to the options in the address. */
class Page {
  /** The options that change no note and no sample. */
  static LOCAL = ["volume", "transpose"];
  /** Those that the engine applies at once. With any other, it plays through the song to get back. */
  static QUICK = ["mute", "repeat", "count-in", "ending", "loop", "choruses"];
  /** Past this chorus that would take too long, and the song starts over. */
  static FURTHEST = 8;
  /** Seconds that the old sound plays on while the new one is made. */
  static HANDOVER = 0.15;

  options = {};
  #song;
  #frame;

  constructor(wasm, engine) {
    this.wasm = wasm;
    this.engine = engine;
    this.start = JSON.parse(byId("start").text);
    this.speaker = new Speaker(engine);
    this.chart = new Chart(engine, (time) => this.goTo(time));
    this.controls = new Controls((changes) => this.change(changes));
    this.speaker.onend = () => this.goTo(0);
    byId("play").onclick = () => this.toggle();
    byId("play").disabled = false;
    byId("another").onclick = () => this.change({ song: "" });
    document.querySelector("[name=volume]").oninput = ({ target }) => this.speaker.volume = target.value / 100;
    for (const button of byId("downloads").children) button.onclick = () => this.save(button);
    document.onkeydown = (event) => this.press(event);
    window.onhashchange = () => this.followAddress();
    this.followAddress();
  }

  get link() {
    return { options: this.options, patch: this.start.patch };
  }

  followAddress() {
    const own = this.start.options ?? {};
    const linked = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
    try {
      this.open(location.hash.length > 1 ? linked : own);
      report();
    } catch (error) {
      this.open(this.#song ? this.options : own);
      report(error);
    }
    this.goTo(0);
  }

  open(options, fit = false) {
    const drawn = Math.floor(Math.random() * 0x10000);
    this.#song = this.engine.json({ open: { link: { ...this.link, options }, drawn, fit } });
    this.speaker.rate = this.#song.rate;
    this.keep({ ...this.#song.options, volume: options.volume, transpose: options.transpose });
  }

  /** Makes these the options of the controls and of the address. */
  keep(options) {
    this.options = given(options);
    this.controls.show(this.#song, this.options, this.start.patch?.[0]);
    this.chart.reset(options.transpose);
    this.speaker.volume = document.querySelector("[name=volume]").value / 100;
    history.replaceState(null, "", `#${new URLSearchParams(this.options)}`.replaceAll("%2C", ","));
  }

  change(changes) {
    const [name] = Object.keys(changes);
    const isNewSong = name === "song" || name === "image";
    const now = this.speaker.timeIn(Page.HANDOVER);
    const passage = this.chart.passageAt(now + 0.0005) ?? this.chart.passage;
    if (changes.repeat) changes.repeat = String(passage.chorus);
    const options = given({ ...this.options, ...(isNewSong && { repeat: "" }), ...changes });
    report();
    if (Page.LOCAL.includes(name)) {
      this.keep(options);
      return this.show();
    }
    try {
      this.open(options, name === "image" || changes.song === "");
    } catch (error) {
      this.controls.show(this.#song, this.options, this.start.patch?.[0]);
      return report(error);
    }
    const isNear = Page.QUICK.includes(name) || passage.chorus <= Page.FURTHEST;
    const isInChorus = !passage.ahead && passage.length === 12 && now > 0;
    const found = !isNewSong && isNear && isInChorus && this.engine.json({ find: passage.chorus });
    if (name === "mute") this.speaker.goTo(now, now);
    else if (!found) this.speaker.goTo(0);
    else this.speaker.goTo(found[0] + (found[1] - found[0]) * (now - passage.start) / (passage.end - passage.start), now);
    this.show();
  }

  goTo(time) {
    if (this.chart.passageAt(Math.max(time, 0) + 0.0005)) this.speaker.goTo(Math.max(time, 0));
    this.show();
  }

  toggle() {
    if (this.speaker.playing) this.speaker.pause();
    else this.speaker.play();
    this.show();
  }

  show() {
    cancelAnimationFrame(this.#frame);
    this.chart.show(this.speaker.time);
    setText("play", this.speaker.playing ? "Pause" : "Play");
    if (this.speaker.playing) this.#frame = requestAnimationFrame(() => this.show());
  }

  async save(button) {
    if (button.ariaBusy) return;
    button.ariaBusy = "true";
    await download(this.wasm, this.link, button.id).then(() => report(), report);
    button.ariaBusy = null;
  }

  press(event) {
    const step = (bars) => this.goTo(this.chart.timeOf(Math.floor(this.chart.barsTo(this.speaker.time + 0.0005)) + bars));
    const action = {
      " ": () => this.toggle(),
      ArrowLeft: () => step(-1),
      ArrowRight: () => step(1),
      Home: () => this.goTo(0),
      n: () => this.change({ song: "" }),
    }[event.key.length === 1 ? event.key.toLowerCase() : event.key];
    const takers = event.key === " " ? "button, select, input" : "select, input:not([type=checkbox])";
    if (!action || event.target.matches(takers) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    action();
  }
}

/** The options that have a value. */
const given = (options) => Object.fromEntries(Object.entries(options).filter(([, value]) => value));

/** Shows an error, or with none takes the last one away. */
function report(error) {
  byId("problem").hidden = !error;
  setText("problem", error ? `Sorry: ${error.message}.` : "");
}

let page;

document.addEventListener("DOMContentLoaded", async () => {
  try {
    const packed = Uint8Array.from(atob(byId("wasm").text), (character) => character.charCodeAt(0));
    const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
    const wasm = await new Response(unpacked).arrayBuffer();
    page = new Page(wasm, await Engine.start(wasm));
  } catch (error) {
    report(new Error(`the player needs a browser of 2023 or later, with WebAssembly on (${error.message})`));
  }
});
