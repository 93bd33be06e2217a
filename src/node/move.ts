import { constants } from "node:fs";
import { copyFile, link, rename, unlink, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { cannot, systemCode } from "./file-error.js";
import { PRIVATE } from "./file-writer.js";
import { randomPath } from "./paths.js";

/** How file systems without hard links, such as FAT and many network shares, refuse one. */
const NO_HARD_LINKS = ["EPERM", "ENOTSUP", "EOPNOTSUPP", "ENOSYS", "EISDIR"];

/** Moves a file so that it appears at `to` whole or not at all. After a failure it is still at `from`. */
export async function moveFile(from: string, to: string, overwrite: boolean): Promise<void> {
  const place = overwrite ? rename : renameIfFree;
  await place(from, to)
    .catch(async (error: unknown) => {
      if (systemCode(error) !== "EXDEV") throw error;
      const copy = randomPath(dirname(to));
      await undoing(copy, async () => {
        await copyFile(from, copy, constants.COPYFILE_EXCL);
        await place(copy, to);
      });
      await unlink(from);
    })
    .catch(cannot("move a file to", to));
}

/** `rename` would replace what is there, and looking first would be a race. `link` is neither. */
async function renameIfFree(from: string, to: string): Promise<void> {
  try {
    await link(from, to);
  } catch (error) {
    if (!NO_HARD_LINKS.includes(systemCode(error) ?? "")) throw error;
    await writeFile(to, "", { flag: "wx", mode: PRIVATE });
    return undoing(to, () => rename(from, to));
  }
  await undoing(to, () => unlink(from));
}

/** Removes `path` if `step` fails. */
export async function undoing(path: string, step: () => Promise<void>): Promise<void> {
  try {
    await step();
  } catch (error) {
    await unlink(path).catch(() => undefined);
    throw error;
  }
}
