/**
 * A witness's `domain` in memory. Each lists every variable that the root narrows, so thousands of witnesses repeat
 * the same few entries millions of times. Those are shared here, and the table by name is built only when it is read.
 */
import type { VariableDomain } from "./parts.js";

export type Entry = readonly [name: string, values: VariableDomain];
export type Listed = { domain: Record<string, VariableDomain> };
export type Listing = readonly Entry[];

const listings = new WeakMap<object, Listing>();

/** The listing of a witness whose `domain` has not been read yet. */
export const unreadListing = (value: object): Listing | undefined => listings.get(value);

/** The entries of `witness.domain`, without building that. */
export const listingOf = (witness: Listed): Listing => listings.get(witness) ?? Object.entries(witness.domain);

export const tableOf = (listing: Listing): Listed["domain"] => structuredClone(Object.fromEntries(listing));

/** Once it is read or assigned, `domain` is an ordinary property that shares nothing, and the listing is forgotten. */
const LAZY_DOMAIN: PropertyDescriptor & ThisType<Listed> = {
  enumerable: true,
  configurable: true,
  get(): Listed["domain"] {
    this.domain = tableOf(listingOf(this));
    return this.domain;
  },
  set(value: Listed["domain"]): void {
    Object.defineProperty(this, "domain", { value, writable: true });
    listings.delete(this);
  },
};

export function withListing<Rest extends object>(listing: Listing, rest: Rest): Listed & Rest {
  const witness = Object.assign(Object.defineProperty({}, "domain", LAZY_DOMAIN), rest) as Listed & Rest;
  listings.set(witness, listing);
  return witness;
}
