/**
 * The advice for the MiniZinc IDE. It reads lines of `minizinc --json-stream`, and shows a solution's section `html` as
 * HTML. A click on `highlight://?FILE|LINE|COLUMN|LINE|COLUMN` marks that stretch (`MainWindow::anchorClicked` there).
 */

import { existsSync } from "node:fs";
import { resolve, sep } from "node:path";
import { spanAt } from "../../minizinc/source.js";
import type { Span } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { findSubject } from "../../model/names.js";
import type { Certificate } from "../../proof/format/format.js";
import { adviceOf } from "../advice.js";
import { named, paragraph } from "../document.js";
import { findingBlocks } from "../findings.js";
import { Markup } from "./markup.js";

/** The IDE decodes no escape of a delimiter, such as `%26`, and ends with an error where it then finds no such file. */
const LINKABLE = /^[\p{L}\p{M}\p{N} /:._+,=()'@~!$*-]+$/u;

function linkTo(span: Span): string | undefined {
  const last = spanAt(span.file, Math.max(span.start, span.end - 1));
  const file = resolve(span.file.name).replaceAll(sep, "/");
  if (!LINKABLE.test(file) || !existsSync(file)) return undefined;
  return `highlight://?${[encodeURI(file), span.line, span.column, last.line, last.column].join("|")}`;
}

export function renderForIde(model: Model, certificate: Certificate): string {
  const links = (name: string): string | undefined => {
    const subject = findSubject(model, name);
    const item = subject && model.items[subject.item];
    return item && linkTo(subject.conjunct === undefined ? item.span : item.conjuncts[subject.conjunct]);
  };
  const markup = new Markup(certificate, new Map(), links);
  const faulty = [...new Set(certificate.findings?.flatMap(({ constraints }) => constraints))];
  const findings = [...findingBlocks(certificate), ...(faulty.length > 0 ? [paragraph(...named(faulty))] : [])];
  const html = markup.blocks([...findings, ...adviceOf(model, certificate)], 3);
  return JSON.stringify({ type: "solution", output: { html }, sections: ["html"] });
}
