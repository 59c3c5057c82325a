/** `prove` as users get it: with the official compiler's confirmation of what its advice and findings rest on. */
import type { Loaded } from "../minizinc/load.js";
import type { ConfirmOptions } from "../prover/confirm/confirm.js";
import { confirming, relianceOf } from "../prover/confirm/confirm.js";
import type { Certified } from "./prove.js";
import { certifyObserving } from "./prove.js";

/** `loaded` is the model that the certificate is about. It differs from the given one if the compiler disputes an item. */
export async function certifyConfirmed(
  given: Loaded,
  options: Parameters<typeof certifyObserving>[1] & Pick<ConfirmOptions, "warn">,
): Promise<Certified & { readonly loaded: Loaded }> {
  const certified = (loaded: Loaded, onAdvice: () => void): Promise<Certified> =>
    certifyObserving(loaded, { ...options, ...{ onAdvice } });
  const { result, loaded } = await confirming(given, options, certified, ({ certificate }) => relianceOf(certificate));
  return { ...result, loaded };
}
