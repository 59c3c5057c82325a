/**
 * A witness's `domain` in memory. Each lists every variable that the root narrows, so thousands of witnesses repeat
 * the same few entries millions of times. Those are shared here, and the table by name is built only when it is read.
 */
import type { VariableDomain, Witness } from "./format.js";

export type Entry = readonly [name: string, values: VariableDomain];
export type Listed = Pick<Witness, "domain">;
export type Listing = readonly Entry[];

const listings = new WeakMap<object, Listing>();

/** The listing of a witness whose `domain` has not been read yet. */
export const unreadListing = (value: object): Listing | undefined => listings.get(value);

/** The entries of `witness.domain`, without building that. */
export const listingOf = (witness: Listed): Listing => listings.get(witness) ?? Object.entries(witness.domain);

export const tableOf = (listing: Listing): Witness["domain"] => structuredClone(Object.fromEntries(listing));

/** Once it is read or assigned, `domain` is an ordinary property that shares nothing, and the listing is forgotten. */
const LAZY_DOMAIN: PropertyDescriptor & ThisType<Witness> = {
  enumerable: true,
  configurable: true,
  get(): Witness["domain"] {
    this.domain = tableOf(listingOf(this));
    return this.domain;
  },
  set(value: Witness["domain"]): void {
    Object.defineProperty(this, "domain", { value, writable: true });
    listings.delete(this);
  },
};

export function withListing(listing: Listing, rest: Omit<Witness, "domain">): Witness {
  const witness = Object.assign(Object.defineProperty({}, "domain", LAZY_DOMAIN), rest) as Witness;
  listings.set(witness, listing);
  return witness;
}
