import { Buffer } from "node:buffer";
import { crc32 } from "node:zlib";
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import { readAsset } from "./assets.ts";
import { FONT_NAME, fontBytes } from "./font.ts";
import { PIXELS_PER_INCH } from "./style.ts";
import { sizeOf } from "./svg_size.ts";

/** The signature and the header chunk, which come first in every PNG. */
const HEADER_BYTES = 33;
const METRES_PER_INCH = 0.0254;

let started: Promise<void> | undefined;

/** A figure's SVG as a PNG that records its resolution. System fonts play no part. */
export async function toPng(svg: string, dotsPerInch: number): Promise<Uint8Array> {
  await (started ??= initWasm(readAsset("@resvg/resvg-wasm/index_bg.wasm")));
  const renderer = new Resvg(svg, {
    background: "white",
    fitTo: { mode: "width", value: Math.round(sizeOf(svg)!.width * dotsPerInch / PIXELS_PER_INCH) },
    font: { fontBuffers: [fontBytes()], defaultFontFamily: FONT_NAME },
  });
  const image = renderer.render();
  const png = image.asPng();
  image.free();
  renderer.free();
  const parts = [
    png.subarray(0, HEADER_BYTES),
    resolutionChunk(dotsPerInch),
    png.subarray(HEADER_BYTES),
  ];
  return Buffer.concat(parts);
}

/** Without this chunk, LaTeX and word processors assume 72 or 96 dpi and place the image too large. */
function resolutionChunk(dotsPerInch: number): Uint8Array {
  const dotsPerMetre = Math.round(dotsPerInch / METRES_PER_INCH);
  const chunk = Buffer.alloc(21);
  chunk.writeUInt32BE(9, 0);
  chunk.write("pHYs", 4);
  chunk.writeUInt32BE(dotsPerMetre, 8);
  chunk.writeUInt32BE(dotsPerMetre, 12);
  chunk.writeUInt8(1, 16);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, 17)), 17);
  return chunk;
}
