// Requests to this tab's session on the server, as promises.

export class Link {
  constructor(model) {
    this.model = model;
    this.waiting = new Map();
    this.prefix = Math.random().toString(36).slice(2); // a notebook can show one widget twice
    this.count = 0;
    this.receive = (message, buffers = []) => {
      this.waiting.get(message.id)?.(attached(message.answer, buffers));
      this.waiting.delete(message.id);
    };
    model.on("msg:custom", this.receive);
  }

  /** The answer has `error` if the request failed, and `stale` if it was overtaken. */
  ask(action, request = {}, buffers = []) {
    const id = `${this.prefix}${this.count++}`;
    return new Promise((resolve) => {
      this.waiting.set(id, resolve);
      this.model.send({ id, do: action, ...request }, undefined, buffers);
    });
  }

  close() {
    this.model.off("msg:custom", this.receive);
  }
}

function attached(value, buffers) {
  if (value === null || typeof value !== "object") return value;
  if (Array.isArray(value)) return value.map((each) => attached(each, buffers));
  const view = buffers[value.$floats ?? value.$bytes];
  if (!view) return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, attached(each, buffers)]));
  const bytes = view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength);
  return "$floats" in value ? new Float32Array(bytes) : bytes;
}
