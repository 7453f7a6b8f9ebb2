// What survives a reload: the settings in the page's address, and imported files in the tab's own storage.

const KEPT = "ridelab-import:";
const MOST_KEPT_BYTES = 40 * 2 ** 20; // before packing; the storage itself takes about 5 MB

/** The scenario's name, and the keys that differ from it. */
export function readAddress() {
  const { scenario, ...address } = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  return scenario ? { scenario, address } : null;
}

export function writeAddress({ scenario, address }) {
  history.replaceState(history.state, "", `#${new URLSearchParams({ scenario, ...address })}`);
}

const piped = (blob, stream) => new Response(blob.stream().pipeThrough(stream)).blob();

/** Keep an import until the tab closes. Returns whether there was room. */
export async function keepImport(name, files, reading) {
  const packed = async ({ file, role }) => {
    const reader = new FileReader();
    reader.readAsDataURL(await piped(file, new CompressionStream("gzip")));
    await new Promise((resolve) => (reader.onloadend = resolve));
    return { name: file.name, role, data: reader.result.split(",")[1] };
  };
  try {
    sessionStorage.removeItem(KEPT + name);
    if (files.reduce((sum, { file }) => sum + file.size, 0) > MOST_KEPT_BYTES) return false;
    sessionStorage.setItem(KEPT + name, JSON.stringify({ files: await Promise.all(files.map(packed)), reading }));
    return true;
  } catch {
    return false;
  }
}

export function keptNames() {
  try {
    return Object.keys(sessionStorage).flatMap((key) => (key.startsWith(KEPT) ? [key.slice(KEPT.length)] : []));
  } catch {
    return []; // the browser allows no storage
  }
}

export async function keptImport(name) {
  const { files, reading } = JSON.parse(sessionStorage.getItem(KEPT + name));
  const unpacked = async ({ name, role, data }) => {
    const bytes = Uint8Array.from(atob(data), (sign) => sign.charCodeAt(0));
    return { role, file: new File([await piped(new Blob([bytes]), new DecompressionStream("gzip"))], name) };
  };
  return { files: await Promise.all(files.map(unpacked)), reading };
}
