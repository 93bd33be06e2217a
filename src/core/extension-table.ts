import otherTypes from "mime/types/other.js";
import standardTypes from "mime/types/standard.js";

function pack(types: Readonly<Record<string, readonly string[]>>): string {
  let previous = "";
  return Object.keys(types)
    .sort()
    .map((type) => {
      let shared = 0;
      while (shared < 25 && type[shared] === previous[shared]) shared++;
      previous = type;
      const lastWord = /(\w+)(?:\+\w+)?$/.exec(type)?.[1];
      const extensions = types[type]!.map((one) => (one === lastWord ? " " : ` ${one}`));
      return String.fromCharCode(65 + shared) + type.slice(shared) + extensions.join("");
    })
    .join("");
}

/**
 * The data of the `mime` package as one string, which is smaller and loads in no time. The build
 * replaces this file by that value.
 *
 * A row starts with a capital letter, which counts the characters that its media type shares with
 * the one before: A is none. The rest of the type follows, and each extension behind a blank, the
 * usual one first. An empty extension is the type's last word, and one behind a star is more often
 * another type's.
 */
export const EXTENSION_TABLE = pack({ ...standardTypes, ...otherTypes });
