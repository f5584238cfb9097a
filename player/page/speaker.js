"use strict";

/** Plays the engine's audio, as short buffers that are queued end to end. */
class Speaker {
  static FRAMES_IN_A_BUFFER = 8192;
  /** Seconds of audio that are kept queued, so that a busy page makes no gap. */
  static AHEAD = 1.5;
  /** Seconds that the browser is given to start a buffer on time. */
  static NOTICE = 0.03;

  playing = false;
  /** Called when the music has ended. */
  onend = () => {};
  #engine;
  #context;
  #gain;
  #rate;
  #queue = new Set();
  #timer;
  /** The frame that was last gone to, the next to queue, and the context's frame at frame 0. */
  #from = 0;
  #next = 0;
  #origin = 0;
  #isLast = false;

  constructor(engine) {
    this.#engine = engine;
  }

  set volume(share) {
    this.#gain.gain.setTargetAtTime(share * share, this.#context.currentTime, 0.01);
  }

  /** The context runs at the audio's own rate. Resampled one by one, the buffers would not join. */
  set rate(hertz) {
    if (hertz === this.#rate) return;
    this.pause();
    this.#context?.close();
    this.#rate = hertz;
    // Opening the device is slow, so it does not wait for Play. Its larger buffers ride out a busy computer.
    this.#context = new AudioContext({ sampleRate: hertz, latencyHint: "playback" });
    this.#gain = new GainNode(this.#context);
    this.#gain.connect(this.#context.destination);
  }

  /** The time that is being heard, in seconds. */
  get time() {
    if (!this.playing) return this.#from / this.#rate;
    const heard = this.#context.currentTime - (this.#context.outputLatency || 0);
    return Math.max(heard * this.#rate - this.#origin, this.#from) / this.#rate;
  }

  /** The time that will be played in `delay` seconds. */
  timeIn(delay) {
    if (!this.playing) return this.time;
    return Math.max(this.#context.currentTime + delay - this.#origin / this.#rate, this.time);
  }

  play() {
    this.#context.resume();
    const time = this.time;
    this.playing = true;
    this.#timer = setInterval(() => this.#fill(), 100);
    this.goTo(time);
  }

  pause() {
    if (!this.playing) return;
    this.#from = Math.round(this.time * this.#rate);
    this.playing = false;
    clearInterval(this.#timer);
    this.#stopAt(0);
    this.#context.suspend();
  }

  /** Goes on from `seconds`. With `insteadOf`, what is queued plays until that time of its own. */
  goTo(seconds, insteadOf) {
    this.#from = this.#next = Math.ceil(seconds * this.#rate - 1e-3);
    this.#isLast = false;
    if (!this.playing) return;
    const at = insteadOf === undefined ? 0 : this.#origin + Math.ceil(insteadOf * this.#rate - 1e-3);
    this.#engine.bytes({ seek: this.#from });
    this.#stopAt(at / this.#rate);
    this.#origin = insteadOf === undefined ? -Infinity : at - this.#from;
    this.#fill();
  }

  #stopAt(time) {
    for (const source of this.#queue) {
      source.onended = null;
      source.stop(time);
    }
    this.#queue.clear();
  }

  #fill() {
    const [context, rate] = [this.#context, this.#rate];
    while (!this.#isLast && (this.#origin + this.#next) / rate < context.currentTime + Speaker.AHEAD) {
      const pcm = new Int16Array(this.#engine.bytes({ audio: Speaker.FRAMES_IN_A_BUFFER }).slice().buffer);
      this.#isLast = pcm.length < Speaker.FRAMES_IN_A_BUFFER;
      if (pcm.length > 0) this.#enqueue(pcm);
    }
    if (this.#isLast && this.#queue.size === 0) {
      this.pause();
      this.onend();
    }
  }

  #enqueue(pcm) {
    const [context, rate] = [this.#context, this.#rate];
    const buffer = context.createBuffer(1, pcm.length, rate);
    const samples = buffer.getChannelData(0);
    for (let index = 0; index < pcm.length; index++) samples[index] = pcm[index] / 32768;
    // What comes too late puts the rest back, and is not cut short.
    const soonest = Math.ceil((context.currentTime + context.baseLatency + Speaker.NOTICE) * rate);
    this.#origin = Math.max(this.#origin, soonest - this.#next);
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(this.#gain);
    // Timers are slowed in a hidden tab, and this event is not.
    source.onended = () => {
      source.disconnect();
      this.#queue.delete(source);
      this.#fill();
    };
    source.start((this.#origin + this.#next) / rate);
    this.#queue.add(source);
    this.#next += pcm.length;
  }
}
