/** The files of a proof folder's `counterexamples/`. A file's name ends in what it holds: a witness, an observed one, or a countermodel. */

import type { Model } from "../model/model.js";
import type { Certificate, Countermodel, Judgement } from "../proof/format/format.js";
import { fileStem } from "../proof/format/names.js";
import type { Block, Text } from "./document.js";
import { heading } from "./document.js";
import { countermodelBlocks, observedBlocks, witnessBlocks } from "./evidence.js";
import { itemOf } from "./section.js";
import { spelledOut } from "./selection.js";
import { renderPlain } from "./terminal.js";

export interface CounterexampleFile {
  /** Relative to the proof folder. */
  readonly file: string;
  readonly text: string;
}

const fileOf = (name: string, title: Text, blocks: readonly Block[]): CounterexampleFile => ({
  file: `counterexamples/${name}.txt`,
  text: renderPlain([heading(...title), ...blocks]),
});

function countermodelFiles(model: Model, stem: string, title: Text, countermodel?: Countermodel): CounterexampleFile[] {
  return countermodel ? [fileOf(`${stem}.countermodel`, title, countermodelBlocks(model, countermodel))] : [];
}

function judgementFiles(model: Model, stem: string, name: string, judgement: Judgement): CounterexampleFile[] {
  const title = [{ name }, ": ", { verdict: judgement.verdict }];
  const witnesses = (["witness", "candidate"] as const).flatMap((role) => {
    const witness = judgement[role];
    return witness ? [fileOf(`${stem}.${role}`, title, witnessBlocks(model, witness, role))] : [];
  });
  return [...witnesses, ...countermodelFiles(model, stem, title, judgement.countermodel)];
}

export function renderCounterexamples(model: Model, certificate: Certificate): CounterexampleFile[] {
  return spelledOut(certificate).flatMap((result) => {
    const { name, verdict, observed, byValue, conjuncts = [], channel = [] } = result;
    const stem = fileStem(itemOf(model, result) + 1, name);
    return [
      ...judgementFiles(model, stem, name, result),
      ...(observed ? [fileOf(`${stem}.observed`, [{ name }, ": ", { verdict }], observedBlocks(model, observed))] : []),
      ...(byValue ? judgementFiles(model, `${stem}.by-value`, `${name} by value`, byValue) : []),
      ...conjuncts.flatMap((part, i) => judgementFiles(model, `${stem}.conjunct-${i + 1}`, part.name, part)),
      ...channel.flatMap((part, i) =>
        (["forward", "backward"] as const).flatMap((way) => {
          const title = [{ name }, `: restrictive on ${way === "forward" ? part.from : part.to}`];
          return countermodelFiles(model, `${stem}.${way}-${i + 1}`, title, part[way].countermodel);
        }),
      ),
    ];
  });
}
