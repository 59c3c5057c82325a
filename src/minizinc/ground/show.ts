/** Values as MiniZinc shows them. */
import * as sets from "../../model/intset.js";
import type { EnumType, FixedSet, Value } from "./value.js";
import { BOOLEANS, isAbsent, isFixed, numberOf } from "./value.js";

function showMember(value: number, type?: EnumType): string {
  if (type === BOOLEANS) return String(value === 1);
  return type?.labels[value - 1] ?? String(value).replace("Infinity", "infinity");
}

/** C's `%.16g`, with `.0` after a whole number. */
function showFloat(value: number): string {
  if (!Number.isFinite(value)) return showMember(value);
  const [digits, power] = Math.abs(value).toExponential(15).split("e");
  const isPlain = +power >= -4 && +power < 16;
  const text = (isPlain ? Math.abs(value).toFixed(15 - +power) : digits)
    .replace(/(\.\d*?)0*$/, "$1")
    .replace(/\.$/, "");
  const exponent = isPlain ? (text.includes(".") ? "" : ".0") : `e${power.replace(/(?<=^[-+])\d$/, "0$&")}`;
  return `${value < 0 || Object.is(value, -0) ? "-" : ""}${text}${exponent}`;
}

/** MiniZinc's own way, which is less easy to read: `2..2`, and `{1,2,3,5}`. */
function setAsCompiled({ members, type }: FixedSet): string {
  const isRange = members.length === 2 && !type;
  const shown = (isRange ? members : sets.values(members)).map((member) => showMember(member, type));
  return isRange ? shown.join("..") : `{${shown.join(type ? ", " : ",")}}`;
}

/** For messages and names. What depends on a variable is shown as `_`. */
export const show = (value: Value): string =>
  shownWith(value, ({ members, type }) => sets.format(members, (member) => showMember(member, type)));

/** The value of the built-in `show`. */
export const showAsCompiled = (value: Value): string => shownWith(value, setAsCompiled);

function shownWith(value: Value, showSet: (set: FixedSet) => string): string {
  const inner = (part: Value): string => shownWith(part, showSet);
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object") return typeof value === "number" ? showMember(value) : String(value);
  switch (value.kind) {
    case "int":
      return isFixed(value) ? showMember(numberOf(value) ?? 0, value.type) : "_";
    case "float":
      return showFloat(value.value);
    case "float-range":
      return `${showFloat(value.lo)}..${showFloat(value.hi)}`;
    case "set":
      return showSet(value);
    case "array":
      return `[${value.elements.map(inner).join(", ")}]`;
    case "struct": {
      const isTuple = value.names[0] === "1";
      return `(${value.fields.map((field, i) => (isTuple ? "" : `${value.names[i]}: `) + inner(field)).join(", ")})`;
    }
    case "annotation":
      return value.args.length > 0 ? `${value.name}(${value.args.map(inner).join(", ")})` : value.name;
    default:
      return isAbsent(value) ? "<>" : "_";
  }
}

/** A name as it must be written, so that a variable called `'x[1]'` is not taken for an element. */
export const quoted = (name: string): string => (/^_?[A-Za-z]\w*$/.test(name) ? name : `'${name}'`);
