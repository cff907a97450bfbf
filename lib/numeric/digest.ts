/** SHA-256 in hexadecimal, of text or of an array's bytes. */
export async function digest(data: string | Float64Array): Promise<string> {
  const bytes = typeof data === "string" ? new TextEncoder().encode(data) : data as BufferSource;
  return new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)).toHex();
}
