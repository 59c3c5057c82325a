/** `prove` from end to end: verdicts and plan, their validation on the native solver, and the proof folder's files. */

import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { Deadline, inTime, Timeout } from "../host/deadline.js";
import { interruptible } from "../host/interrupt.js";
import { bundle } from "../minizinc/bundle.js";
import type { Sources } from "../minizinc/files.js";
import type { Loaded } from "../minizinc/load.js";
import type { Solver } from "../minizinc/profile/profile.js";
import { profiled } from "../minizinc/profile/profile.js";
import { atFloors } from "../minizinc/profile/running.js";
import { solutionFinder } from "../minizinc/run/first-solution.js";
import { InputError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import type { Certificate, Source, Summary } from "../proof/format/format.js";
import { listingOf } from "../proof/format/listing.js";
import type { Obligation } from "../proof/format/obligations.js";
import { certificateText } from "../proof/format/store.js";
import type { Content, FolderFiles } from "../proof/format/write.js";
import { findHints, Hinter } from "../prover/hints/search.js";
import type { ProveOptions } from "../prover/prove.js";
import { prove } from "../prover/prove.js";
import { Reading } from "../prover/symmetry/source/reading.js";
import { quickValidation } from "../prover/validate/quick.js";
import { renderCounterexamples } from "../report/counterexamples.js";
import { renderHtml } from "../report/html/page.js";
import { renderMarkdown } from "../report/markdown.js";
import { inBrief, MOST_SECTIONS } from "../report/selection.js";
import { weakSupports } from "../rewrite/optimize/supports.js";
import { withRemedies } from "./remedies.js";

export interface CertifyOptions extends ProveOptions {
  /** Also try to prove each `redundant` verdict for all data. */
  readonly allSizes?: boolean;
  /** Whose propagators the verdicts are about. */
  readonly solver?: Solver;
  /** The path of an installed MiniZinc, whose solver then settles what the profile leaves open. */
  readonly minizinc?: string;
}

export interface Certified {
  /** With the solver's propagators for instances. The certificate numbers these. */
  readonly model: Model;
  readonly certificate: Certificate;
  /** The items that the plan needs at a strength which stock Gecode does not give them. */
  readonly weak: readonly string[];
  readonly obligations: readonly Obligation[];
  readonly sources: readonly { readonly path: string; readonly bytes: Uint8Array }[];
}

/** The share of the time that goes to proving. The rest is for validating and writing. */
const PROVING_SHARE = 0.97;
/** Of that, what the verdicts may take if proofs for all data are to follow. */
const VERDICTS_SHARE = 0.5;
/** Of the time that is then left, in turn: for the hints of those proofs, for validating, and for drawing the evidence. */
const HINTS_SHARE = 0.4;
const VALIDATING_SHARE = 0.5;
const DRAWING_SHARE = 0.5;

/** Estimates of the time that a large model's folder takes beyond that: for an item, and for a variable of a witness. */
const MS_PER_ITEM = 0.3;
const MS_TO_STORE = 0.0003;
const MS_TO_DRAW = 0.012;

/** The time by which proving and confirming must end, so that the folder is written within the limit. */
export const beforeReporting = (
  { model }: Loaded,
  { deadline = Deadline.never, constraints }: ProveOptions,
): Deadline => deadline.earlierBy(MS_PER_ITEM * (constraints?.length || model.items.length));

function witnessCosts(): NonNullable<ProveOptions["reportingMs"]> {
  const seen = { items: 0, parts: 0 };
  return (witness, { conjunct, byValue }) => {
    const isDrawn = ++seen[conjunct === undefined && !byValue ? "items" : "parts"] <= MOST_SECTIONS;
    return listingOf(witness).length * (isDrawn ? MS_TO_DRAW : MS_TO_STORE);
  };
}

/** The copy of the model's files, and how a certificate names them. */
export function sourcesOf(loaded: Sources): Pick<Certified, "sources"> & { source: Source } {
  const { files: sources, ...input } = bundle(loaded);
  const files = sources.map(({ path, bytes }) => ({ path, sha256: createHash("sha256").update(bytes).digest("hex") }));
  return { source: { ...input, files }, sources };
}

export async function certify(ground: Loaded, options: CertifyOptions): Promise<Certified> {
  if (options.allSizes && (options.solver ?? "ideal") !== "ideal")
    throw new InputError("proofs for all sizes are about ideal propagators, so they cannot be had for another solver");
  const loaded = await profiled(ground, options.solver);
  const { model } = loaded;
  const deadline = options.deadline ?? Deadline.never;
  const proving = {
    ...options,
    deadline: beforeReporting(ground, options).share(PROVING_SHARE),
    reportingMs: witnessCosts(),
    reading: new Reading(ground),
    firstSolution: solutionFinder(loaded),
  };
  // Proofs for all data come after the verdicts, so they need some of the time that open items would take.
  const first = options.allSizes && options.persist ? proving.deadline.share(VERDICTS_SHARE) : proving.deadline;
  const hinter = new Hinter(model, options.z3);
  const given = await prove(model, { ...proving, hinter, deadline: first });
  const sizes = options.allSizes && (await import("../prover/sizes/prove.js"));
  const proved = sizes ? await sizes.proveAllSizes(loaded, given, proving) : given;
  const hinted = { ...proved.certificate, hints: { complete: true, shapes: [...hinter.shapes] } };
  const hints = sizes
    ? await findHints(loaded, hinted, { z3: options.z3, deadline: deadline.share(HINTS_SHARE) })
    : hinted.hints;
  options.progress?.("validating the plan on the native solver");
  const validating = deadline.share(VALIDATING_SHARE);
  const validation = validating.enforce(() =>
    quickValidation(atFloors(model, proved.removed), proved.removed, validating),
  );

  const { source, sources } = sourcesOf(loaded);
  const constraints = await withRemedies(ground, options.solver ?? "ideal", proved.certificate.constraints, proving);
  const spans = new Map(model.items.map(({ name, span }) => [name, span]));
  const main = loaded.files.find(({ role }) => role === "model")?.file;
  const placed = constraints.map((result) => {
    const file = spans.get(result.name)?.file;
    return file && file !== main ? { ...result, file: file.name } : result;
  });
  const whole = { ...proved.certificate, constraints: placed, validation, source, hints };
  // The results come first in the file.
  const certificate = Object.assign(summaryOf(whole), { source: whole.source }, whole);
  const weak = model.compiled ? [] : ((await inTime(deadline.lastCall, () => weakSupports(model, proved))) ?? []);
  return { model, certificate, weak, obligations: proved.obligations, sources };
}

/** `certify`, with the real solver to settle what its profile leaves open. */
export async function certifyObserving(ground: Loaded, options: CertifyOptions): Promise<Certified> {
  const { solver = "ideal", deadline = Deadline.never, progress, minizinc } = options;
  if (solver === "ideal" && minizinc !== undefined)
    throw new InputError("an installed MiniZinc is of use only for verdicts on a real solver: gecode or chuffed");
  if (solver === "ideal") return certify(ground, options);
  const [{ atSite }, { Observer }] = await Promise.all([
    import("../prover/observe/site.js"),
    import("../prover/observe/observer.js"),
  ]);
  return atSite(ground, solver, minizinc, deadline, (site) =>
    certify(ground, { ...options, observer: site && new Observer(site, progress) }),
  );
}

export function summaryOf(certificate: Certificate): Summary {
  const { formatVersion, solver, satisfiable, clash, repairs, unconfirmedClash, unverifiedWrappers } = certificate;
  const { claims, expectation, findings, notes, symmetries, constraints, plan, validation } = certificate;
  const optional = Object.entries({ clash, repairs, unconfirmedClash, unverifiedWrappers, claims, expectation });
  const given = Object.fromEntries(optional.filter(([, value]) => value));
  return { formatVersion, solver, satisfiable, ...given, findings, notes, symmetries, constraints, plan, validation };
}

/** Marks a folder in which only some of the constraints are judged. */
const PARTIAL = "partial.txt";

export const isPartial = ({ model }: Loaded, { constraints }: Certificate): boolean =>
  constraints.length < model.items.filter(({ kind }) => kind === "constraint").length;

/** Where the proof folder goes: to `out`, but a partial one goes inside a full one that is there, and leaves it whole. */
export function folderFor(out: string, loaded: Loaded, { certificate }: Certified): string {
  const holdsFull = existsSync(join(out, "certificate.json")) && !existsSync(join(out, PARTIAL));
  return holdsFull && isPartial(loaded, certificate) ? join(out, "partial") : out;
}

function reports(
  { model, files }: Loaded,
  certificate: Certificate,
  obligations: Map<string, string>,
): [string, string][] {
  return [
    ["report.md", renderMarkdown(model, certificate)],
    ["report.html", renderHtml(model, certificate, { sources: files.map(({ file }) => file), obligations })],
    ...renderCounterexamples(model, certificate).map(({ file, text }): [string, string] => [file, text]),
  ];
}

/** Where spelling out the evidence would overrun the deadline, the reports give the verdicts alone. */
export function folderFiles(ground: Loaded, certified: Certified, deadline = Deadline.never): FolderFiles {
  const { model, certificate, obligations, sources } = certified;
  const loaded = { ...ground, model };
  const texts = new Map(obligations.map(({ file, text }) => [file, text]));
  const rendered = (): [string, string][] => {
    try {
      return interruptible(deadline.lastCall.share(DRAWING_SHARE), () => reports(loaded, certificate, texts));
    } catch (error) {
      if (!(error instanceof Timeout)) throw error;
      return reports(loaded, inBrief(certificate), texts);
    }
  };
  return new Map<string, Content>([
    ["certificate.json", certificateText(certificate)],
    ...Deadline.never.enforce(rendered),
    ...sources.map(({ path, bytes }) => [`source/${path}`, bytes] as const),
    ...texts,
    ...(isPartial(loaded, certificate)
      ? [[PARTIAL, "Only some of the model's constraints are judged here.\n"] as const]
      : []),
  ]);
}
