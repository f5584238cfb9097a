"use strict";

/** The WebAssembly of player/src, which lists the requests. */
class Engine {
  static async start(wasm) {
    const engine = new Engine();
    engine.exports = (await WebAssembly.instantiate(wasm)).instance.exports;
    return engine;
  }

  /** The answer's bytes, which last until the next request. A refusal is thrown. */
  bytes(request) {
    const { bluesbox_buffer, bluesbox_answer, memory } = this.exports;
    const buffer = (length) => {
      // The call may replace the memory, so that comes second.
      const address = bluesbox_buffer(length);
      return new Uint8Array(memory.buffer, address, length);
    };
    const text = new TextEncoder().encode(JSON.stringify(request));
    buffer(text.length).set(text);
    const length = bluesbox_answer();
    if (length < 0) throw new Error(new TextDecoder().decode(buffer(-length)));
    return buffer(length);
  }

  json(request) {
    return JSON.parse(new TextDecoder().decode(this.bytes(request)));
  }
}
