// Talking to the server.

export async function call(path, body) {
  const options = body === undefined ? {} : {
    method: "POST",
    headers: { "Content-Type": body instanceof Blob ? "application/octet-stream" : "application/json" },
    body: body instanceof Blob ? body : JSON.stringify(body),
  };
  let response;
  try {
    response = await fetch(`/api/${path}`, options);
  } catch {
    throw { message: "leafbar does not answer. Is `leafbar serve` still running?", named: [] };
  }
  if (response.ok) return response;
  throw await response.json().catch(() => ({ message: `The request failed: ${response.statusText}.`, named: [] }));
}

export async function download(format, entries) {
  const response = await call(`download/${format}`, entries);
  const header = response.headers.get("Content-Disposition");
  const encoded = header.match(/filename\*=UTF-8''(.*)$/);
  const plain = () => header.match(/filename="?(.*?)"?$/)[1].replace(/\\(.)/g, "$1");
  const link = document.createElement("a");
  link.download = encoded ? decodeURIComponent(encoded[1]) : plain();
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// One request is in flight at a time, so answers arrive in order, and edits made meanwhile
// collapse into the next request. Once the edits pause, a refusal is asked for again, with advice.
export function designer({ current, onDesign, onError, onBusy }) {
  let edits = 0;
  let running = false;
  let timer;

  async function run(full) {
    running = true;
    onBusy(true);
    const asked = edits;
    let refused = false;
    try {
      const design = await (await call(`design?full=${Number(full)}`, current())).json();
      onDesign(design, asked === edits);
    } catch (error) {
      refused = true;
      if (asked === edits) onError(error);
    }
    running = false;
    if (asked !== edits) run(false);
    else if (full || !refused) onBusy(false);
    else timer = setTimeout(run, 450, true);
  }

  return () => {
    edits += 1;
    clearTimeout(timer);
    if (!running) run(false);
  };
}
