import { InputError, quote } from "../numeric/errors.ts";
import { describeNpy } from "./npy.ts";
import { checkUnpackedSize, damaged, type Variable } from "./variable.ts";
import { listZip } from "./zip.ts";

/** The arrays in a NumPy .npz archive. */
export function listNpz(bytes: Uint8Array, fileName: string): Variable[] {
  const members = listZip(bytes, fileName).filter(({ name }) => name.endsWith(".npy"));
  if (members.length === 0) {
    throw new InputError(
      `${fileName} is a ZIP archive or a workbook with no NumPy arrays; save it as .npz, .mat or CSV.`,
    );
  }
  return members.map((member) =>
    describeNpy(member.peek(), fileName, member.name.slice(0, -".npy".length), (size) => {
      checkUnpackedSize(fileName, member.size);
      if (member.size > size) {
        throw damaged(fileName, `${quote(member.name)} is larger than its shape`);
      }
      return member.unpack();
    })
  );
}
