// A test and its model, or a shader, carried in the part of the address that no server sees.
import type { ShaderFile } from "./protocol";

export interface Link {
  test: string;
  model: string;
  /** Only if it was edited. */
  cat?: string;
  off: string[];
}

export function readLink(hash: string): Link | undefined {
  const fields = new URLSearchParams(hash.slice(1));
  const test = fields.get("test");
  if (test === null) return undefined;
  const cat = fields.get("cat") ?? undefined;
  return { test, model: fields.get("model") ?? "", cat, off: fields.getAll("off") };
}

export function writeLink({ test, model, cat, off }: Link): string {
  const fields = new URLSearchParams({ model, test, ...(cat === undefined ? {} : { cat }) });
  for (const name of off) fields.append("off", name);
  return `#${fields.toString()}`;
}

/** A shader's text, or a compiled file. */
export function readShaderLink(hash: string): string | ShaderFile | undefined {
  const fields = new URLSearchParams(hash.slice(1));
  const [name, hex] = [fields.get("name"), fields.get("hex")];
  return name !== null && hex !== null ? { name, hex } : (fields.get("code") ?? undefined);
}

export function writeShaderLink(shader: string | ShaderFile): string {
  const fields = new URLSearchParams(typeof shader === "string" ? { code: shader } : { ...shader });
  return `#${fields.toString()}`;
}

/** Gives what to tell the user. */
export async function copyAddress(): Promise<string> {
  try {
    await navigator.clipboard.writeText(location.href);
    return "Link copied";
  } catch {
    return "Copy the link from the address bar";
  }
}
