/** Runs in a worker, after engine.js. */
async function makeFile({ data: { wasm, link, extension } }) {
  try {
    const engine = await Engine.start(wasm);
    engine.bytes({ open: { link, drawn: 0, fit: false } });
    postMessage({ file: new Blob([engine.bytes({ file: extension })], { type: "application/octet-stream" }) });
  } catch (error) {
    postMessage({ problem: error.message });
  }
}

/** Makes a file of the song at `link` and saves it. A worker does that, so that the music goes on. */
async function download(wasm, link, extension) {
  const script = URL.createObjectURL(new Blob([byId("engine").text, `onmessage = ${makeFile}`], { type: "text/javascript" }));
  const worker = new Worker(script);
  const { file, problem } = await new Promise((resolve) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = () => resolve({ problem: "this browser cannot make the file: use `bluesbox export`" });
    worker.postMessage({ wasm, link, extension });
  });
  worker.terminate();
  URL.revokeObjectURL(script);
  if (problem) throw new Error(problem);
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement("a"), { href, download: `song-${link.options.song}.${extension}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
