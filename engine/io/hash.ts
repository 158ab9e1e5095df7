// The one hash by which content is known: SHA-256, in hexadecimal.
import { createHash, hash, type Hash } from "node:crypto";
import { closeSync, openSync, readSync } from "node:fs";
import { MEBIBYTE } from "./limits.js";
import { fileError } from "./system-errors.js";

/** For content that comes in pieces. */
export function startHash(): Hash {
  return createHash("sha256");
}

export function hashOf(content: Uint8Array | string): string {
  return hash("sha256", content);
}

/** Copying this much costs less than making a running hash. */
const joined = Buffer.alloc(2 ** 14);

/** The hash of a short ASCII label followed by an array's bytes. */
export function hashOfLabelled(
  label: string,
  { buffer, byteOffset, byteLength }: ArrayBufferView,
): string {
  const [bytes, length] = [
    new Uint8Array(buffer, byteOffset, byteLength),
    label.length + byteLength,
  ];
  if (length > joined.length) return startHash().update(label).update(bytes).digest("hex");
  joined.set(bytes, joined.write(label, "latin1"));
  return hashOf(joined.subarray(0, length));
}

/** The hash of a file of any size, as it is stored. */
export function hashOfFile(file: string): string {
  const [running, piece] = [startHash(), Buffer.allocUnsafe(MEBIBYTE / 4)];
  try {
    const descriptor = openSync(file, "r");
    try {
      for (let length; (length = readSync(descriptor, piece)) > 0;)
        running.update(piece.subarray(0, length));
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    throw fileError(error, "read", file);
  }
  return running.digest("hex");
}
