/** `prove` as users get it: with the official compiler's confirmation of what its advice and findings rest on. */
import type { Loaded } from "../minizinc/load.js";
import type { ConfirmOptions, Reliance } from "../prover/confirm/confirm.js";
import { confirming, relianceOf } from "../prover/confirm/confirm.js";
import type { Asking } from "./asked.js";
import type { Certified, CertifyOptions } from "./prove.js";
import { beforeReporting, certifyObserving } from "./prove.js";

/** `loaded` is the model that the certificate is about. It differs from the given one if the compiler disputes an item. */
export async function certifyConfirmed(
  given: Loaded,
  options: CertifyOptions & Pick<ConfirmOptions, "warn"> & Asking,
): Promise<Certified & { readonly loaded: Loaded }> {
  const isAsking = !!options.claims?.length || options.expect !== undefined;
  const certified = async (loaded: Loaded, onAdvice: () => void): Promise<Certified> => {
    const withAnswers = isAsking ? await (await import("./asked.js")).ask(loaded, options) : undefined;
    const result = await certifyObserving(loaded, { ...options, onAdvice });
    return withAnswers?.(result) ?? result;
  };
  /** An answer to a claim or an expectation may rest on any item. */
  const restsOn = ({ certificate }: Certified): Reliance | undefined => {
    const [reliance, { claims = [], expectation }] = [relianceOf(certificate), certificate];
    const solutions = [...claims, expectation].flatMap((answer) => (answer?.solution ? [answer.solution] : []));
    return isAsking ? { assignments: [...(reliance?.assignments ?? []), ...solutions] } : reliance;
  };
  const { result, loaded } = await confirming(
    given,
    { ...options, deadline: beforeReporting(given, options) },
    certified,
    restsOn,
  );
  return { ...result, loaded };
}
